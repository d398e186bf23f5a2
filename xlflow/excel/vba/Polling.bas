Attribute VB_Name = "Polling"
' Follows a worker from a timer, so that Excel stays usable. The worker never touches Excel,
' and a timer waits while a cell is being edited. macros/job.py is the other half.
Option Explicit
Option Private Module

' After this many looks with no sign of life, Python is asked whether the worker still runs.
Private Const PATIENCE As Long = 5

Private job As String
Private nextTick As Date
Private lastBeat As String
Private silence As Long

Public Function JobIsRunning() As Boolean
    JobIsRunning = job <> ""
End Function

Public Sub WatchJob(ByVal startedJob As String)
    job = startedJob
    silence = 0
    ScheduleTick
End Sub

Public Sub StopJob()
    If job = "" Then
        Inform "Nothing is being solved."
    Else
        CreateFlag JobFile("stop")
    End If
End Sub

' For when the add-in closes: a timer left behind would open it again.
Public Sub AbandonJob()
    If job = "" Then Exit Sub
    On Error Resume Next
    CreateFlag JobFile("stop")
    Application.OnTime nextTick, OwnProcedure("Polling.Tick"), , False
    job = ""
    ShowStatus ""
End Sub

Public Sub Tick()
    Dim progress As Collection, ended As String
    If job = "" Then Exit Sub
    If BookWasClosed() Then CreateFlag JobFile("stop")
    Set progress = ReadPairs(JobFile("progress"))
    silence = IIf(ValueOf(progress, "beat") = lastBeat, silence + 1, 0)
    lastBeat = ValueOf(progress, "beat")
    If ValueOf(progress, "done") <> "" Or silence >= PATIENCE Then
        ended = job
        job = ""
        Proceed "collect", ended
    Else
        If ValueOf(progress, "text") <> "" Then ShowStatus ValueOf(progress, "text")
        ScheduleTick
    End If
End Sub

Private Sub ScheduleTick()
    nextTick = Now + TimeSerial(0, 0, 1)
    Application.OnTime nextTick, OwnProcedure("Polling.Tick")
End Sub

Private Function JobFile(ByVal leaf As String) As String
    JobFile = JoinPath(JoinPath(ExchangeFolder(), job), leaf)
End Function
