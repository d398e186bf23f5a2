Attribute VB_Name = "Dialogs"
' Everything that the add-in says or asks goes through here, so that tests can listen and answer.
Option Explicit
Option Private Module

Private Const TITLE As String = "xlflow"

Public Sub Inform(ByVal message As String)
    MsgBox message, vbInformation, TITLE
End Sub

Public Sub Warn(ByVal message As String)
    MsgBox message, vbExclamation, TITLE
End Sub

' buttons is vbYesNo, vbYesNoCancel or vbOKCancel. The answer is vbYes, vbNo, vbOK or vbCancel.
Public Function Ask(ByVal question As String, ByVal buttons As Long) As Long
    Ask = MsgBox(question, buttons + vbQuestion, TITLE)
End Function

' Cancel gives "".
Public Function AskText(ByVal question As String, ByVal suggestion As String) As String
    AskText = InputBox(question, TITLE, suggestion)
End Function

' "" gives the status bar back to Excel. In Protected View, Excel may refuse either.
Public Sub ShowStatus(ByVal message As String)
    On Error Resume Next
    If message = "" Then
        Application.StatusBar = False
    Else
        Application.StatusBar = Left$(message, 255)
    End If
End Sub
