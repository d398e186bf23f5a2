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

' Raises an error while the test has put a file "refuse-WHAT" in the home folder. Counts the attempts too.
Public Sub MayRefuse(ByVal what As String)
    Dim handle As Integer, flag As String
    handle = FreeFile
    Open JoinPath(Environ("HOME"), "tried-" & what) For Append As #handle
    Print #handle, what
    Close #handle
    flag = JoinPath(Environ("HOME"), "refuse-" & what)
    If FileExists(flag) Then Err.Raise CLng(ValueInFile(flag, "number")), "Harness", what & " was refused"
End Sub

' Excel's Value2.
Public Function StoredValues(ByVal area As Object) As Variant
    Dim data As Variant, values() As Variant, row As Long, column As Long
    data = area.CellRange.getDataArray()
    ReDim values(1 To UBound(data) + 1, 1 To UBound(data(0)) + 1)
    For row = 0 To UBound(data)
        For column = 0 To UBound(data(0))
            If IsEmpty(data(row)(column)) Then
                values(row + 1, column + 1) = CVErr(2042)
            ElseIf CStr(data(row)(column)) <> "" Then
                values(row + 1, column + 1) = data(row)(column)
            ElseIf area.CellRange.getCellByPosition(column, row).getFormula() <> "" Then
                values(row + 1, column + 1) = ""
            End If
        Next column
    Next row
    StoredValues = values
End Function

Public Function CountsFrom1904(ByVal book As Object) As Boolean
    Dim documents As Object, document As Object
    Set documents = StarDesktop.Components.createEnumeration()
    Do While documents.hasMoreElements()
        Set document = documents.nextElement()
        If document.Title = book.Name Then CountsFrom1904 = document.NullDate.Year = 1904
    Loop
End Function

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
