Attribute VB_Name = "Formulas"
' What the generated worksheet functions call. See functions/ and setup/wrappers.py.
Option Explicit
Option Private Module

Private Const FAILED As String = "#FLOW! "
Private Const MOST_CELLS As Long = 250000
' COM's code for a missing argument, which xlwings tells from a blank cell.
Private Const LEFT_OUT As Long = -2147352572
Private Const SECONDS_BETWEEN_STARTS As Long = 300

Private areDescribed As Boolean
' Why the functions' server did not start, and when. Otherwise every formula would wait for it in turn.
Private startFailure As String
Private failedAt As Date

' A range as plain values, with dates and times as numbers. One that cannot be read whole stays a range.
' An argument that was left out becomes Null.
Public Function CellValues(Optional argument As Variant) As Variant
    If IsMissing(argument) Then
        CellValues = Null
    ElseIf TypeName(argument) <> "Range" Then
        CellValues = argument
    ElseIf IsOneBlock(argument) Then
        CellValues = ValuesIn(argument)
    Else
        Set CellValues = argument
    End If
End Function

Private Function IsOneBlock(ByVal block As Range) As Boolean
    IsOneBlock = block.Areas.Count = 1 And CDbl(block.Rows.Count) * block.Columns.Count <= MOST_CELLS
End Function

Private Function ValuesIn(ByVal block As Range) As Variant
    ValuesIn = block.Value2
End Function

Public Function FormulaResult(ByVal title As String, ByVal arguments As Variant) As Variant
    Dim i As Long
    For i = LBound(arguments) To UBound(arguments)
        If TypeName(arguments(i)) = "Range" Then
            FormulaResult = FAILED & "Argument " & (i + 1) & " must be one block of cells, not several or whole columns."
            Exit Function
        End If
    Next i
    #If Mac Then
        FormulaResult = WithoutPython(title, arguments)
    #Else
        FormulaResult = FromPython(title, arguments)
    #End If
End Function

' Excel refuses while no workbook is visible, as at its start. So this is called again until it has worked.
Public Sub DescribeFunctions()
    If areDescribed Then Exit Sub
    On Error GoTo Refused
    RegisterFunctions
    areDescribed = True
Refused:
End Sub

Public Sub Describe(ByVal title As String, ByVal description As String, ByVal meanings As Variant)
    #If Mac Then
        ' Its MacroOptions takes no descriptions of arguments.
    #Else
        Application.MacroOptions Macro:=OwnProcedure(title), Description:=description, Category:="xlflow", _
            ArgumentDescriptions:=meanings
        ThisWorkbook.Saved = True
    #End If
End Sub

Public Sub ForgetStartFailure()
    startFailure = ""
End Sub

#If Mac Then
Private Function WithoutPython(ByVal title As String, ByVal a As Variant) As Variant
    On Error GoTo Refused
    Select Case title
        Case "FlowMakespan"
            WithoutPython = MeasureOf(a(0), a(1), "makespan", a(2), a(3), a(4), a(5), a(6))
        Case "FlowMeasure"
            WithoutPython = MeasureOf(a(0), a(1), a(2), a(3), a(4), a(5), a(6), a(7))
        Case Else
            WithoutPython = FAILED & title & " needs Excel for Windows. On a Mac, use the xlflow tab of the ribbon."
    End Select
    Exit Function
Refused:
    WithoutPython = FAILED & Err.Description
End Function
#Else
' No workbook goes with the call: xlwings would look in it for Python code.
Private Function FromPython(ByVal title As String, ByVal arguments As Variant) As Variant
    Dim everything() As Variant, i As Long, server As Object
    Set server = StartedServer()
    If server Is Nothing Then
        FromPython = FAILED & startFailure
        Exit Function
    End If
    On Error GoTo NoAnswer
    ReDim everything(0 To UBound(arguments) + 1)
    everything(0) = title
    For i = 0 To UBound(arguments)
        everything(i + 1) = IIf(IsNull(arguments(i)), LEFT_OUT, arguments(i))
    Next i
    FromPython = server.CallUDF("xlflow.excel.functions", "calculate", everything)
    Exit Function
NoAnswer:
    FromPython = FAILED & "Python gave no answer: " & Left$(Err.Description, 200)
End Function

' Nothing if it does not start, or lately did not.
Private Function StartedServer() As Object
    If startFailure <> "" And DateDiff("s", failedAt, Now) < SECONDS_BETWEEN_STARTS Then Exit Function
    On Error GoTo NotStarted
    startFailure = WhyNoPython()
    failedAt = Now
    If startFailure = "" Then Set StartedServer = XLPy()
    Exit Function
NotStarted:
    startFailure = "Python did not start: " & Left$(Err.Description, 150) & " Click Check installation."
    failedAt = Now
End Function
#End If
