Attribute VB_Name = "Polling"
' Follows a worker from a timer, so that Excel stays usable. The worker never touches Excel,
' and a timer waits while a cell is being edited. worker/process.py is the other half.
Option Explicit
Option Private Module

' After this many looks with no sign of life, Python is asked whether the worker still runs.
Private Const PATIENCE As Long = 5

Private worker As String
Private nextTick As Date
Private lastBeat As String
Private silence As Long
Private isTickDue As Boolean

Public Function WorkerIsRunning() As Boolean
    WorkerIsRunning = worker <> ""
End Function

Public Sub WatchWorker(ByVal startedWorker As String)
    worker = startedWorker
    silence = 0
    ScheduleTick
End Sub

Public Sub StopWorker()
    If worker = "" Then
        Inform "Nothing is being solved."
    Else
        CreateFlag WorkerFile("stop")
        ResumeWatching
    End If
End Sub

' Sets the timer again, if Excel refused it.
Public Sub ResumeWatching()
    If worker <> "" And Not isTickDue Then ScheduleTick
End Sub

' For when the add-in closes: a timer left behind would open it again.
Public Sub AbandonWorker()
    If worker = "" Then Exit Sub
    On Error Resume Next
    CreateFlag WorkerFile("stop")
    Application.OnTime nextTick, OwnProcedure("Polling.Tick"), , False
    worker = ""
    ShowStatus ""
End Sub

Public Sub Tick()
    Dim ended As String
    isTickDue = False
    If worker = "" Then Exit Sub
    If HasEnded() Then
        ended = worker
        worker = ""
        Proceed "collect", ended
    Else
        ScheduleTick
    End If
End Sub

' Also shows the progress. Whatever Excel refuses here is tried again at the next tick.
Private Function HasEnded() As Boolean
    Dim progress As Collection
    On Error GoTo Refused
    Set progress = ReadPairs(WorkerFile("progress"))
    silence = IIf(ValueOf(progress, "beat") = lastBeat, silence + 1, 0)
    lastBeat = ValueOf(progress, "beat")
    HasEnded = ValueOf(progress, "done") <> "" Or silence >= PATIENCE
    If BookWasClosed() Then CreateFlag WorkerFile("stop")
    If ValueOf(progress, "text") <> "" Then ShowStatus ValueOf(progress, "text")
Refused:
End Function

Private Sub ScheduleTick()
    nextTick = Now + TimeSerial(0, 0, 1)
    isTickDue = StartTimer(nextTick, "Polling.Tick")
End Sub

Private Function WorkerFile(ByVal leaf As String) As String
    WorkerFile = JoinPath(JoinPath(ExchangeFolder(), worker), leaf)
End Function
