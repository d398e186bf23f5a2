Attribute VB_Name = "Harness"
' What office.py needs on the VBA side.
Option Explicit

' LibreOffice runs nothing, and says nothing, if any module fails to compile.
Public Function Compiled() As Boolean
    Compiled = True
End Function

' Once a workbook has closed, LibreOffice has no active one until the window changes.
Public Sub ActivateWorkbook(ByVal title As String)
    ThisWorkbook.Activate
    Workbooks(title).Activate
End Sub

Public Sub ShowReply()
    Inform Reply("text")
End Sub

Public Function ValueInFile(ByVal path As String, ByVal key As String) As String
    ValueInFile = ValueOf(ReadPairs(path), key)
End Function

Public Sub DescribeControl(control As IRibbonControl, ByRef returnedVal)
    returnedVal = control.Id & "/" & control.Tag
    control.InvalidateControl control.Id
End Sub

Public Function Selected() As String
    Selected = ActiveWorkbook.Name & " " & ActiveSheet.Name & " " & Selection.Address
End Function

Public Function NewControl(ByVal idAndTag As Variant) As Object
    Dim control As New RibbonControl
    control.Id = idAndTag(0)
    control.Tag = idAndTag(1)
    Set NewControl = control
End Function
