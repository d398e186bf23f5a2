Attribute VB_Name = "Macros"
' What a person's own VBA can call, as in: Application.Run "xlflow.xlam!XlflowSolve", "tardiness"
' An argument that is left out takes the active sheet's setting. These names and arguments never change.
Option Explicit

' With wait, on Windows, the macro returns only when the answer is on the sheet.
Public Sub XlflowSolve(Optional ByVal objective As String, Optional ByVal flow As String, _
        Optional ByVal method As String, Optional ByVal seconds As Double = 0, Optional ByVal wait As Boolean = False)
    #If Mac Then
        wait = False ' Python cannot read the sheet until this macro has ended
    #End If
    StartAction "solve", OptionLine("objective", objective) & OptionLine("flow", flow) & OptionLine("method", method) _
        & OptionLine("time_limit", IIf(seconds = 0, "", Trim$(Str$(seconds)))) & OptionLine("wait", IIf(wait, "true", ""))
End Sub

Public Sub XlflowStop()
    StopWorker
End Sub

Public Sub XlflowEvaluate(Optional ByVal flow As String)
    StartAction "evaluate", OptionLine("flow", flow)
End Sub

Public Sub XlflowDispatch()
    StartAction "dispatch", ""
End Sub

Public Sub XlflowOperations()
    StartAction "operations", ""
End Sub

Public Sub XlflowExplain(Optional ByVal method As String, Optional ByVal objective As String)
    StartAction "explain", OptionLine("method", method) & OptionLine("objective", objective)
End Sub

Public Sub XlflowCompare(Optional ByVal methods As String, Optional ByVal objective As String)
    StartAction "compare", OptionLine("methods", methods) & OptionLine("objective", objective)
End Sub

Public Sub XlflowRank(Optional ByVal method As String, Optional ByVal objective As String)
    StartAction "rank", OptionLine("method", method) & OptionLine("objective", objective)
End Sub

Public Sub XlflowTradeoff(Optional ByVal goals As String, Optional ByVal weights As String, _
        Optional ByVal targets As String, Optional ByVal frontier As String)
    StartAction "tradeoff", OptionLine("goals", goals) & OptionLine("weights", weights) _
        & OptionLine("targets", targets) & OptionLine("frontier", frontier)
End Sub

Public Sub XlflowStudy(Optional ByVal paper As String)
    StartAction "study", OptionLine("name", paper)
End Sub

Public Sub XlflowNew(Optional ByVal layout As String = "table", Optional ByVal jobs As Long = 10, _
        Optional ByVal machines As Long = 4, Optional ByVal randomNumbers As Boolean = False, _
        Optional ByVal flow As String = "buffered")
    StartNew layout, jobs & " x " & machines, randomNumbers, flow
End Sub

Public Sub XlflowExample(Optional ByVal example As String = "workshop")
    StartAction "example", OptionLine("name", example)
End Sub

Public Sub XlflowCheck()
    StartAction "check", OptionLine("excel", ExcelInWords())
End Sub

Public Function XlflowIsBusy() As Boolean
    XlflowIsBusy = IsBusy()
End Function
