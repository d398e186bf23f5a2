Attribute VB_Name = "Ribbon"
' The ribbon's callbacks. A control's tag names its setting, rule, example or layout.
Option Explicit

Private shownRibbon As IRibbonUI

Public Sub OnLoad(loaded As IRibbonUI)
    Set shownRibbon = loaded
End Sub

' Has the controls ask for the active sheet's settings again.
Public Sub RefreshRibbon()
    On Error Resume Next
    If Not shownRibbon Is Nothing Then shownRibbon.Invalidate
End Sub

Public Sub OnSolve(control As IRibbonControl)
    XlflowSolve
End Sub

Public Sub OnStop(control As IRibbonControl)
    XlflowStop
End Sub

Public Sub OnEvaluate(control As IRibbonControl)
    XlflowEvaluate
End Sub

Public Sub OnDispatch(control As IRibbonControl)
    XlflowDispatch
End Sub

Public Sub OnOperations(control As IRibbonControl)
    XlflowOperations
End Sub

Public Sub OnNewSheet(control As IRibbonControl)
    XlflowNew control.Tag
End Sub

Public Sub OnExplain(control As IRibbonControl)
    XlflowExplain control.Tag
End Sub

Public Sub OnCompare(control As IRibbonControl)
    XlflowCompare
End Sub

Public Sub OnRank(control As IRibbonControl)
    XlflowRank
End Sub

Public Sub OnTradeoff(control As IRibbonControl)
    Dim measures As String
    If control.Tag = "table" Then
        XlflowTradeoff
        Exit Sub
    End If
    measures = AskText(IIf(control.Tag = "goals", "Which measures, the most important first?", "Which two measures?") _
        & vbLf & vbLf & Replace(OBJECTIVE_NAMES, " ", ", "), "makespan, flowtime")
    If measures <> "" Then StartAction "tradeoff", OptionLine(control.Tag, measures)
End Sub

Public Sub OnStudy(control As IRibbonControl)
    XlflowStudy control.Tag
End Sub

Public Sub OnNew(control As IRibbonControl)
    Dim kind() As String, extent As String
    kind = Split(control.Tag, " ")
    extent = AskText("How many jobs, and how many machines?", IIf(kind(1) = "synchronous", "10 x 3", "10 x 4"))
    If extent <> "" Then StartNew kind(0), extent, kind(2) = "random", kind(1)
End Sub

Public Sub OnExample(control As IRibbonControl)
    XlflowExample control.Tag
End Sub

Public Sub OnHelp(control As IRibbonControl)
    Inform "1. Make a table with a row for each job and a column of times for each machine. New makes one." & vbLf _
        & "2. If you like, add columns such as Due, Quantity and Family. New adds Setups, a Calendar, Machines and Stops." & vbLf _
        & "3. Click a cell of the table, choose the objective, and click Solve." & vbLf & vbLf _
        & "The schedule sheet follows your table. Retype its blue cells to try another order." & vbLf & vbLf _
        & "Examples has ready workbooks. If something fails, click Check installation. " _
        & "The manual is in the folder docs of the xlflow project."
End Sub

Public Sub OnCheck(control As IRibbonControl)
    XlflowCheck
End Sub

Public Sub GetItemCount(control As IRibbonControl, ByRef returnedVal)
    returnedVal = UBound(Split(ChoicesOf(control.Tag), " ")) + 1
End Sub

Public Sub GetItemLabel(control As IRibbonControl, index As Integer, ByRef returnedVal)
    returnedVal = Split(ChoicesOf(control.Tag), " ")(index)
End Sub

Public Sub GetSelectedItemIndex(control As IRibbonControl, ByRef returnedVal)
    returnedVal = PlaceOfSetting(control.Tag)
End Sub

Public Sub OnChoice(control As IRibbonControl, itemId As String, index As Integer)
    Remember control.Tag, Split(ChoicesOf(control.Tag), " ")(index)
End Sub

Public Sub GetText(control As IRibbonControl, ByRef returnedVal)
    returnedVal = Setting(control.Tag)
End Sub

Public Sub OnText(control As IRibbonControl, typed As String)
    Remember control.Tag, Trim$(typed)
End Sub
