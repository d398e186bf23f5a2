Attribute VB_Name = "Bridge"
' The one way from VBA to Python. The command is fixed: all that varies goes in a file. See bridge.py.
'
' The reply goes to Session.Answered, and is not a result, because Excel for Mac does not listen to Python
' while a macro runs. There the macro must end first, and a timer looks for the reply.
Option Explicit
Option Private Module

Private Const PROTOCOL As String = "2"
Private Const SECONDS_TO_START As Long = 30
Private Const SECONDS_TO_ANSWER As Long = 120

Private latestCall As String
Private answers As Collection
Private waiting As Boolean
Private calledAt As Date
Private nextLook As Date
Private isLookDue As Boolean

' Has Python answer a request of lines from PairLine. Then runs Session.Answered, which finds the answer in
' Reply. If there is none, Reply("error") says why, and Reply("silent") is set.
Public Sub CallPython(ByVal request As Collection)
    Dim failure As String
    request.Add PairLine("protocol", PROTOCOL)
    failure = Send(request)
    If failure = "" Then
        AwaitReply
    Else
        Finish failure
    End If
End Sub

' A value from the latest reply, or "" if it has no such key.
Public Function Reply(ByVal key As String) As String
    If Not answers Is Nothing Then Reply = ValueOf(answers, key)
End Function

' True from a call until its reply. Other macros can run in between only on a Mac.
Public Function PythonIsBusy() As Boolean
    PythonIsBusy = waiting
End Function

' For when the add-in closes: a timer left behind would open it again.
Public Sub AbandonCall()
    If Not waiting Then Exit Sub
    waiting = False
    On Error Resume Next
    Application.OnTime nextLook, OwnProcedure("Bridge.LookForReply"), , False
End Sub

' A name for Application.OnTime that no procedure of another workbook can answer to.
Public Function OwnProcedure(ByVal procedure As String) As String
    OwnProcedure = "'" & ThisWorkbook.Name & "'!" & procedure
End Function

' False if Excel refuses, as it may while a window in Protected View is active.
Public Function StartTimer(ByVal moment As Date, ByVal procedure As String) As Boolean
    On Error GoTo Refused
    Application.OnTime moment, OwnProcedure(procedure)
    StartTimer = True
Refused:
End Function

' Names the request and the reply. It is all that the command line says about a call.
Public Function CallNumber() As String
    CallNumber = latestCall
End Function

Public Sub LookForReply()
    isLookDue = False
    If Not waiting Then Exit Sub
    If FileExists(CallFile("reply")) Or HopeIsLost() Then
        Finish ""
    Else
        AwaitReply
    End If
End Sub

' Looks again, if Excel refused the timer.
Public Sub ResumeLooking()
    #If Mac Then
        If waiting And Not isLookDue Then LookForReply
    #End If
End Sub

' Gives "", or why Python could not be started.
Private Function Send(ByVal request As Collection) As String
    waiting = True
    calledAt = Now
    Randomize
    latestCall = CStr(1 + CLng(Rnd * 999999999))
    On Error GoTo Unwritable
    WriteLines CallFile("request"), request
    Send = RunPython()
    Exit Function
Unwritable:
    Send = "Excel cannot write to the folder " & ExchangeFolder() & " (" & Err.Description & "). " & RUN_INSTALL
End Function

Private Sub AwaitReply()
    #If Mac Then
        nextLook = Now + TimeSerial(0, 0, 1)
        isLookDue = StartTimer(nextLook, "Bridge.LookForReply")
    #Else
        Finish ""
    #End If
End Sub

' Python deletes the request as soon as it has started.
Private Function HopeIsLost() As Boolean
    Dim patience As Long
    patience = IIf(FileExists(CallFile("request")), SECONDS_TO_START, SECONDS_TO_ANSWER)
    HopeIsLost = DateDiff("s", calledAt, Now) > patience
End Function

Private Sub Finish(ByVal failure As String)
    waiting = False
    ' A virus scanner may hold a file, and the reply counts for more than tidiness.
    On Error Resume Next
    Set answers = ReadPairs(CallFile("reply"))
    If Not FileExists(CallFile("reply")) Then
        If failure = "" Then failure = WhyNoReply(FileExists(CallFile("request")))
        answers.Add failure, "error"
        answers.Add "true", "silent"
    End If
    DeleteFile CallFile("request")
    DeleteFile CallFile("reply")
    On Error GoTo 0
    Answered
End Sub

Private Function CallFile(ByVal kind As String) As String
    CallFile = JoinPath(ExchangeFolder(), latestCall & "." & kind)
End Function
