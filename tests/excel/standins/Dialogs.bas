Attribute VB_Name = "Dialogs"
' Writes down what the add-in says, and answers its questions from a script.
Option Explicit

Public Sub Inform(ByVal message As String)
    Record "inform", message
End Sub

Public Sub Warn(ByVal message As String)
    Record "warn", message
End Sub

Public Function Ask(ByVal question As String, ByVal buttons As Long) As Long
    Ask = CLng(Answer(question, CStr(vbCancel)))
End Function

Public Function AskText(ByVal question As String, ByVal suggestion As String) As String
    AskText = Answer(question, "")
End Function

Public Sub ShowStatus(ByVal message As String)
    Record "status", message
End Sub

Private Function Answer(ByVal question As String, ByVal cancelled As String) As String
    Dim entry As Variant, asked As Long
    Record "ask", question
    For Each entry In ReadLines(JoinPath(Environ("HOME"), "said"))
        If Left$(entry, 4) = "ask=" Then asked = asked + 1
    Next entry
    Answer = ValueOf(ReadPairs(JoinPath(Environ("HOME"), "answers")), "answer " & asked)
    If Answer = "" Then Answer = cancelled
End Function

Public Sub Record(ByVal kind As String, ByVal message As String)
    Dim handle As Integer
    handle = FreeFile
    Open JoinPath(Environ("HOME"), "said") For Append As #handle
    Print #handle, PairLine(kind, message)
    Close #handle
End Sub
