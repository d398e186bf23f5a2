Attribute VB_Name = "Session"
' One action from its click to its end. Python decides everything; its reply says what to do next.
' core/request.py and core/reply.py list the keys.
Option Explicit
Option Private Module

Private action As String
Private optionLines As String
Private answers As String
Private book As Object
' The active sheet, selection and cell at the click.
Private position As String
Private activeTitle As String
Private activeAddress As String
' What Python has asked to be told of the workbook, beyond the usual.
Private resent As String
' The latest request's action and worker.
Private latestStep As String
Private latestWorker As String
' Why Excel would not take the answer. Python then puts it in a workbook of its own.
Private refusal As String
Private wasEdited As Boolean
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
        ResumeTimers
        Exit Sub
    End If
    action = wanted
    optionLines = lines
    answers = ""
    resent = ""
    refusal = ""
    Set book = Nothing
    If Not ActiveWorkbook Is Nothing Then
        If ActiveWorkbook.Name <> ThisWorkbook.Name Then Set book = ActiveWorkbook
    End If
    NotePosition
    ShowStatus "xlflow: starting"
    Proceed action, ""
End Sub

Public Sub StartNew(ByVal layout As String, ByVal extent As String, ByVal isRandom As Boolean, ByVal flow As String)
    StartAction "new", OptionLine("layout", layout) & OptionLine("size", extent) & OptionLine("flow", flow) _
        & OptionLine("random", IIf(isRandom, "true", ""))
End Sub

' Excel may refuse a timer while a window in Protected View is active.
Public Sub ResumeTimers()
    ResumeLooking
    ResumeWatching
End Sub

' On a Mac, a person can type between a request and its reply.
Public Sub NoteEdit(ByVal title As String)
    If PythonIsBusy() Then wasEdited = wasEdited Or title = BookName()
End Sub

' The workbook is described afresh each time, since it can be edited, renamed, protected or closed meanwhile.
Public Sub Proceed(ByVal nextAction As String, ByVal worker As String)
    Dim request As New Collection
    latestStep = nextAction
    latestWorker = worker
    request.Add PairLine("action", nextAction)
    request.Add PairLine("options", optionLines)
    request.Add PairLine("answers", answers)
    request.Add PairLine("job", worker)
    request.Add PairLine("position", position)
    request.Add PairLine("resent", resent)
    request.Add PairLine("refusal", refusal)
    request.Add PairLine("book", BookName())
    If BookName() <> "" And refusal = "" Then DescribeBook book, request, activeTitle, activeAddress, resent
    wasEdited = False
    CallPython request
End Sub

Public Sub Answered()
    actingOnReply = True
    On Error GoTo Failed
    If Reply("resend") <> "" Then
        resent = resent & " " & Reply("resend")
        Proceed IIf(Reply("job") = "", latestStep, "collect"), Reply("job")
    ElseIf Reply("job") <> "" Then
        WatchWorker Reply("job")
    ElseIf Reply("question") <> "" Then
        AskAndGoOn
    ElseIf Reply("silent") <> "" And latestWorker <> "" And refusal = "" Then
        Rescue latestWorker, "it did not answer Python"
    ElseIf Reply("answer") <> "" And wasEdited Then
        Proceed "collect", Reply("answer")
    Else
        Conclude
    End If
    actingOnReply = False
    Exit Sub
Failed:
    GiveUp Err.Description
    actingOnReply = False
End Sub

Private Sub GiveUp(ByVal reason As String)
    Dim resultPath As String
    If Reply("answer") <> "" And refusal = "" Then
        Rescue Reply("answer"), reason
    Else
        resultPath = IIf(Reply("open") = "", Reply("copy"), Reply("open"))
        ShowStatus ""
        Warn "Excel could not finish this: " & reason & IIf(resultPath = "", "", vbLf & "The result is in " & resultPath)
    End If
End Sub

Private Sub Rescue(ByVal worker As String, ByVal reason As String)
    refusal = IIf(reason = "", "it gave no reason", reason)
    Proceed "collect", worker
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
    If Reply("next") = "" Then ShowStatus ""
    If Reply("open") <> "" Then Set book = Workbooks.Open(Reply("open"))
    If Reply("copy") <> "" Then CopySheets book
    If Reply("cells") <> "" Then TypeCells book.Worksheets(Reply("sheet"))
    If Reply("sheet") <> "" Then GoToCell book, Reply("sheet"), Reply("cell")
    If Reply("error") <> "" And action = "check" Then ReportFailedCheck Reply("error")
    If Reply("error") <> "" Then Warn Reply("error")
    If Reply("warning") <> "" Then Warn Reply("warning")
    If Reply("message") <> "" Then Inform Reply("message")
    RefreshRibbon
    If Reply("next") = "finish-check" Then optionLines = CheckedInExcel(book.Worksheets(Reply("sheet")))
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

' Whatever is selected may not be cells, and the active sheet may be a chart.
Private Sub NotePosition()
    position = ""
    activeTitle = ""
    activeAddress = ""
    If book Is Nothing Then Exit Sub
    On Error GoTo Enough
    activeTitle = ActiveSheet.Name
    position = OptionLine("sheet", activeTitle)
    activeAddress = ActiveCell.Address
    position = position & OptionLine("cell", activeAddress)
    position = position & OptionLine("selection", Selection.Address)
Enough:
End Sub
