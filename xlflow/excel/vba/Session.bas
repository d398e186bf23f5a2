Attribute VB_Name = "Session"
' One action from its click to its end. Python decides everything; its reply says what to do next.
' macros/reply.py lists the keys.
Option Explicit
Option Private Module

Private Const MOST_ROWS_TO_INSPECT As Long = 10000

Private action As String
Private optionLines As String
Private answers As String
Private book As Object
' The active sheet, selection and cell at the click, and the rows and columns that were hidden.
Private position As String
Private actingOnReply As Boolean

Public Function IsBusy() As Boolean
    IsBusy = PythonIsBusy() Or WorkerIsRunning() Or actingOnReply
End Function

Public Function OptionLine(ByVal key As String, ByVal value As String) As String
    If value <> "" Then OptionLine = PairLine(key, value) & vbLf
End Function

Public Sub StartAction(ByVal wanted As String, ByVal lines As String)
    If IsBusy() Then
        Inform "xlflow is still working. Wait for it, or click Stop to keep the best so far."
        Exit Sub
    End If
    action = wanted
    optionLines = lines
    answers = ""
    Set book = Nothing
    If Not ActiveWorkbook Is Nothing Then
        If ActiveWorkbook.Name <> ThisWorkbook.Name Then Set book = ActiveWorkbook
    End If
    position = WhereWeAre()
    ShowStatus "xlflow: starting"
    Proceed action, ""
End Sub

Public Sub StartNew(ByVal layout As String, ByVal extent As String, ByVal isRandom As Boolean, ByVal flow As String)
    StartAction "new", OptionLine("layout", layout) & OptionLine("size", extent) & OptionLine("flow", flow) _
        & OptionLine("random", IIf(isRandom, "true", ""))
End Sub

' The workbook is described afresh each time, since it can be renamed, protected or closed meanwhile.
Public Sub Proceed(ByVal nextAction As String, ByVal worker As String)
    CallPython nextAction, "Session.Answered", "options", optionLines, "answers", answers, "job", worker, _
        "position", position, "book", BookName(), "protected", ProtectedSheets(), "takes-sheets", TakesSheets()
End Sub

Public Sub Answered()
    Dim resultPath As String
    resultPath = IIf(Reply("open") = "", Reply("copy"), Reply("open"))
    actingOnReply = True
    On Error GoTo Failed
    If Reply("job") <> "" Then
        WatchWorker Reply("job")
    ElseIf Reply("question") <> "" Then
        AskAndGoOn
    Else
        Conclude
    End If
    actingOnReply = False
    Exit Sub
Failed:
    actingOnReply = False
    ShowStatus ""
    Warn "Excel could not finish this: " & Err.Description _
        & IIf(resultPath = "", "", vbLf & "The result is in " & resultPath)
End Sub

Private Sub AskAndGoOn()
    Dim chosen As String
    If Reply("yes-or-no") = "" Then
        chosen = AskText(Reply("question"), "")
    Else
        Select Case Ask(Reply("question"), vbYesNoCancel)
            Case vbYes: chosen = "yes"
            Case vbNo: chosen = "no"
        End Select
    End If
    If chosen = "" Then
        ShowStatus ""
    Else
        answers = answers & chosen & vbLf
        Proceed action, ""
    End If
End Sub

Private Sub Conclude()
    ShowStatus ""
    If Reply("open") <> "" Then Set book = Workbooks.Open(Reply("open"))
    If Reply("copy") <> "" Then CopySheets book
    If Reply("sheet") <> "" Then GoToCell book, Reply("sheet"), Reply("cell")
    If Reply("error") <> "" And action = "check" Then ReportFailedCheck Reply("error")
    If Reply("error") <> "" Then Warn Reply("error")
    If Reply("message") <> "" Then Inform Reply("message")
    RefreshRibbon
    If Reply("next") <> "" Then Proceed Reply("next"), ""
End Sub

Public Function BookWasClosed() As Boolean
    BookWasClosed = position <> "" And BookName() = ""
End Function

' "" if there is no workbook, or it has been closed.
Private Function BookName() As String
    Dim candidate As Object, title As String
    On Error GoTo Closed
    title = book.Name
    For Each candidate In Workbooks
        If candidate.Name = title Then BookName = title
    Next candidate
Closed:
End Function

' No sheet's name can have a slash in it.
Private Function ProtectedSheets() As String
    Dim sheet As Object
    If BookName() = "" Then Exit Function
    For Each sheet In book.Worksheets
        If sheet.ProtectContents Then ProtectedSheets = ProtectedSheets & sheet.Name & "/"
    Next sheet
End Function

' Excel cannot copy a sheet into a workbook whose structure is protected, or whose sheets are smaller.
Private Function TakesSheets() As Boolean
    On Error GoTo Unknown
    If BookName() <> "" Then TakesSheets = Not book.ProtectStructure And book.Worksheets(1).Rows.Count > 65536
Unknown:
End Function

' Whatever is selected may not be cells, and the active sheet may be a chart.
Private Function WhereWeAre() As String
    If book Is Nothing Then Exit Function
    On Error GoTo Enough
    WhereWeAre = OptionLine("hidden-rows", HiddenLines(ActiveSheet.UsedRange.Rows, True)) _
        & OptionLine("hidden-columns", HiddenLines(ActiveSheet.UsedRange.Columns, False)) _
        & OptionLine("sheet", ActiveSheet.Name)
    WhereWeAre = WhereWeAre & OptionLine("cell", ActiveCell.Address)
    WhereWeAre = WhereWeAre & OptionLine("selection", Selection.Address)
Enough:
End Function

Private Function HiddenLines(ByVal lines As Object, ByVal areRows As Boolean) As String
    Dim first As Long, last As Long, i As Long, isHidden As Boolean
    first = IIf(areRows, lines.Row, lines.Column)
    last = first + IIf(lines.Count < MOST_ROWS_TO_INSPECT, lines.Count, MOST_ROWS_TO_INSPECT) - 1
    For i = first To last
        If areRows Then isHidden = ActiveSheet.Rows(i).Hidden Else isHidden = ActiveSheet.Columns(i).Hidden
        If isHidden Then HiddenLines = HiddenLines & i & " "
    Next i
End Function
