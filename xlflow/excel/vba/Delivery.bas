Attribute VB_Name = "Delivery"
' Puts what Python made in front of the person. Excel copies whole sheets, so formats and charts come along.
Option Explicit
Option Private Module

' Copies the sheets of the file in the reply, and then enters the formulas that link the first to its source.
' Those wait as text on the file's last sheet, since they refer to a sheet that the file does not have.
Public Sub CopySheets(ByVal book As Object)
    Dim wasUpdating As Boolean, made As Object, title As Variant, address As Variant
    Dim anchor As Object, failure As Long, reason As String, added As New Collection
    wasUpdating = Application.ScreenUpdating
    On Error GoTo Restore
    Application.ScreenUpdating = False
    book.Activate
    Set anchor = book.ActiveSheet
    Set made = Workbooks.Open(Reply("copy"), 0, True)
    For Each title In Split(Reply("sheets"), "/")
        made.Worksheets(title).Copy , anchor
        Set anchor = book.Worksheets(title)
        added.Add anchor
    Next title
    For Each address In Split(Reply("links"), " ")
        book.Worksheets(Reply("sheet")).Range(address).Formula = made.Worksheets(made.Worksheets.Count).Range(address).Value
    Next address
    If book.Date1904 Then RecalculateAll added
Restore:
    failure = Err.Number
    reason = Err.Description
    If failure <> 0 Then RemoveSheets added
    CloseUnsaved made
    Application.ScreenUpdating = wasUpdating
    If failure <> 0 Then Err.Raise failure, "xlflow", reason
End Sub

' The sheets' values were worked out in a workbook that counts its days from 1900.
Private Sub RecalculateAll(ByVal sheets As Collection)
    Dim sheet As Variant
    For Each sheet In sheets
        sheet.EnableCalculation = False
        sheet.EnableCalculation = True
    Next sheet
End Sub

' A sheet with half of its links would mislead.
Private Sub RemoveSheets(ByVal sheets As Collection)
    Dim sheet As Variant, wasAlerting As Boolean
    On Error Resume Next
    wasAlerting = Application.DisplayAlerts
    Application.DisplayAlerts = False
    For Each sheet In sheets
        sheet.Delete
    Next sheet
    Application.DisplayAlerts = wasAlerting
End Sub

Private Sub CloseUnsaved(ByVal book As Object)
    On Error Resume Next
    If Not book Is Nothing Then book.Close False
End Sub

' Types the reply's cells in. One by one, because under a filter Excel repeats the first value of a block.
Public Sub TypeCells(ByVal sheet As Object)
    Dim mode As Long, entry As Variant, cut As Long, failure As Long, reason As String
    mode = Application.Calculation
    On Error GoTo Restore
    Application.Calculation = xlCalculationManual
    For Each entry In Split(Reply("cells"), vbLf)
        cut = InStr(entry, "=")
        TypeCell sheet.Range(Left$(entry, cut - 1)), Mid$(entry, cut + 1, 1), Unescaped(Mid$(entry, cut + 2))
    Next entry
Restore:
    failure = Err.Number
    reason = Err.Description
    Application.Calculation = mode
    If failure <> 0 Then Err.Raise failure, "xlflow", reason
End Sub

' Without the apostrophe Excel would make 007 a number and =1+1 a formula, and drop a first apostrophe.
Private Sub TypeCell(ByVal cell As Object, ByVal kind As String, ByVal typed As String)
    If kind = "n" Then
        cell.Value = Val(typed)
    ElseIf kind = "b" Then
        cell.Value = (typed = "1")
    ElseIf typed = "" Then
        cell.MergeArea.ClearContents
    ElseIf cell.NumberFormat = "@" And Left$(typed, 1) <> "'" Then
        cell.Value = typed
    Else
        cell.Value = "'" & typed
    End If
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

' What only VBA can find out for the check. The functions come last, since their server may be slow to fail.
Public Function CheckedInExcel(ByVal sheet As Object) As String
    CheckedInExcel = OptionLine("chart", FirstSeries(sheet))
    ForgetStartFailure
    CheckedInExcel = CheckedInExcel & OptionLine("function", CStr(FlowMakespan(7)))
End Function

Private Function FirstSeries(ByVal sheet As Object) As String
    On Error GoTo Unknown
    FirstSeries = sheet.ChartObjects(1).Chart.SeriesCollection(1).Formula
    Exit Function
Unknown:
    FirstSeries = "unknown (" & Err.Description & ")."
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
