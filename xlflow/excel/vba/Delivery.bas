Attribute VB_Name = "Delivery"
' Puts what Python made in front of the person. Excel copies whole sheets, so formats and charts come along.
Option Explicit
Option Private Module

' Copies the sheets of the file in the reply, and then enters the formulas that link the first to its source.
' Those wait as text on the file's last sheet, since they refer to a sheet that the file does not have.
Public Sub CopySheets(ByVal book As Object)
    Dim wasUpdating As Boolean, made As Object, title As Variant, address As Variant
    Dim anchor As Object, failure As Long, reason As String
    wasUpdating = Application.ScreenUpdating
    On Error GoTo Restore
    Application.ScreenUpdating = False
    book.Activate
    Set anchor = book.ActiveSheet
    Set made = Workbooks.Open(Reply("copy"), 0, True)
    For Each title In Split(Reply("sheets"), "/")
        made.Worksheets(title).Copy , anchor
        Set anchor = book.Worksheets(title)
    Next title
    For Each address In Split(Reply("links"), " ")
        book.Worksheets(Reply("sheet")).Range(address).Formula = made.Worksheets(made.Worksheets.Count).Range(address).Value
    Next address
Restore:
    failure = Err.Number
    reason = Err.Description
    If Not made Is Nothing Then made.Close False
    Application.ScreenUpdating = wasUpdating
    If failure <> 0 Then Err.Raise failure, "xlflow", reason
End Sub

Public Sub GoToCell(ByVal book As Object, ByVal title As String, ByVal address As String)
    ' A hidden or protected sheet may refuse, and the message names the cell in any case.
    On Error Resume Next
    book.Activate
    book.Worksheets(title).Activate
    ' In manual calculation mode the sheet would go on showing the old figures.
    book.Worksheets(title).Calculate
    If address <> "" Then book.Worksheets(title).Range(address).Select
End Sub

Public Function ExcelInWords() As String
    ExcelInWords = Application.Version & " on " & Application.OperatingSystem
End Function

' Without Python there is nobody else to write the sheet.
Public Sub ReportFailedCheck(ByVal reason As String)
    Dim sheet As Object, lines As Variant, i As Long
    lines = Array("xlflow: installation check", "pass: the add-in's macros run", "FAIL: " & reason, _
        "Excel " & ExcelInWords(), _
        "Configuration: " & ConfigurationFile(), "What Python said: " & StartLog())
    Set sheet = Workbooks.Add.Worksheets(1)
    For i = 0 To UBound(lines)
        sheet.Cells(i + 1, 1).Value = lines(i)
    Next i
End Sub
