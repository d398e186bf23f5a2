Attribute VB_Name = "Bridge"
' The one way from VBA to Python. The command is fixed: all that varies goes in a file. See bridge.py.
'
'     CallPython "solve", "Macros.Solved", "objective", "tardiness"
'
' The answer comes to a procedure, not as a result, because Excel for Mac does not listen to Python
' while a macro runs. There the macro must end first, and a timer looks for the reply.
Option Explicit
Option Private Module

Private Const ADVICE As String = "Open a terminal and run ""xlflow doctor"" to find out why."
Private Const SECONDS_TO_START As Long = 30
Private Const SECONDS_TO_ANSWER As Long = 120

Private latestCall As String
Private receiver As String
Private answers As Collection
Private waiting As Boolean
Private calledAt As Date
Private nextLook As Date

' Has Python do the action, with arguments given as key, value, key, value...
' Then runs the procedure named by whenDone, which finds the answer in Reply, and any failure in Reply("error").
' If whenDone is "", a failure is shown here.
Public Sub CallPython(ByVal action As String, ByVal whenDone As String, ParamArray pairs() As Variant)
    Dim request As New Collection, i As Long
    If waiting Then
        Inform "xlflow is still busy with the last thing that you asked for. Try again in a moment."
        Exit Sub
    End If
    request.Add PairLine("action", action)
    request.Add PairLine("workbook", ActiveWorkbookName())
    For i = LBound(pairs) To UBound(pairs) Step 2
        request.Add PairLine("argument." & pairs(i), AsText(pairs(i + 1)))
    Next i
    receiver = whenDone
    If Send(request) Then
        AwaitReply
    Else
        Finish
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

' A name for Application.Run or OnTime that no procedure of another workbook can answer to.
Public Function OwnProcedure(ByVal procedure As String) As String
    OwnProcedure = "'" & ThisWorkbook.Name & "'!" & procedure
End Function

' Names the request and the reply. It is all that the command line says about a call.
Public Function CallNumber() As String
    CallNumber = latestCall
End Function

Public Sub LookForReply()
    If Not waiting Then Exit Sub
    If FileExists(CallFile("reply")) Or HopeIsLost() Then
        Finish
    Else
        AwaitReply
    End If
End Sub

Private Function Send(ByVal request As Collection) As Boolean
    waiting = True
    calledAt = Now
    Randomize
    latestCall = CStr(1 + CLng(Rnd * 999999999))
    On Error GoTo Failed
    WriteLines CallFile("request"), request
    RunPython
    Send = True
Failed:
End Function

Private Sub AwaitReply()
    #If Mac Then
        nextLook = Now + TimeSerial(0, 0, 1)
        Application.OnTime nextLook, OwnProcedure("Bridge.LookForReply")
    #Else
        Finish
    #End If
End Sub

' Python deletes the request as soon as it has started.
Private Function HopeIsLost() As Boolean
    Dim patience As Long
    patience = IIf(FileExists(CallFile("request")), SECONDS_TO_START, SECONDS_TO_ANSWER)
    HopeIsLost = DateDiff("s", calledAt, Now) > patience
End Function

Private Sub Finish()
    waiting = False
    Set answers = ReadPairs(CallFile("reply"))
    If Not FileExists(CallFile("reply")) Then answers.Add "xlflow got no answer from Python. " & ADVICE, "error"
    DeleteFile CallFile("request")
    DeleteFile CallFile("reply")
    If receiver <> "" Then
        Application.Run OwnProcedure(receiver)
    ElseIf Reply("error") <> "" Then
        Warn Reply("error")
    End If
End Sub

Private Function CallFile(ByVal kind As String) As String
    CallFile = JoinPath(ExchangeFolder(), latestCall & "." & kind)
End Function

Private Function ActiveWorkbookName() As String
    If ActiveWorkbook Is Nothing Then Exit Function
    If ActiveWorkbook.Name <> ThisWorkbook.Name Then ActiveWorkbookName = ActiveWorkbook.Name
End Function

' CStr would write a decimal comma, or a word for True, in the person's own language.
Private Function AsText(ByVal value As Variant) As String
    Select Case VarType(value)
        Case vbBoolean: AsText = IIf(value, "true", "false")
        Case vbSingle, vbDouble, vbCurrency: AsText = Trim$(Str$(value))
        Case Else: AsText = CStr(value)
    End Select
End Function
