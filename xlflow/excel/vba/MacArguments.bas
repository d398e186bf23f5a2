Attribute VB_Name = "MacArguments"
' Reads the arguments of MacFunctions by the rules of arguments.py. An argument that was left out is Null.
Option Explicit
Option Private Module

' Numbers become whole millionths, so that a job that ends at 0.1 + 0.2 is not late for 0.3.
Public Const TICKS As Double = 1000000
' The due date of a job that has none.
Public Const NEVER As Double = 1E+300

Private Const SUSPICIOUS_COUNT As Long = 5

Public Sub Refuse(ByVal reason As String)
    Err.Raise 1000, "xlflow", reason
End Sub

Public Function TimesIn(ByVal cells As Variant) As Variant
    Dim grid As Variant, table() As Double, job As Long, machine As Long, spot As String, countsUp As Boolean
    grid = AsGrid(cells)
    ReDim table(1 To UBound(grid, 1), 1 To UBound(grid, 2))
    countsUp = UBound(grid, 1) >= SUSPICIOUS_COUNT And UBound(grid, 2) > 1
    For job = 1 To UBound(grid, 1)
        For machine = 1 To UBound(grid, 2)
            spot = "Row " & job & ", column " & machine & " of times"
            If Not IsNumber(grid(job, machine)) Then
                Refuse spot & " is not a number. Select only the numbers, without headings or job names, " & _
                    "and type 0 where a job skips a machine."
            End If
            table(job, machine) = InTicks(spot, grid(job, machine), False)
        Next machine
        If grid(job, 1) <> job Then countsUp = False
    Next job
    If countsUp Then
        Refuse "The first column of times counts 1, 2, 3 and so on, like job numbers. " & _
            "Leave it out or, if those are times, swap two rows."
    End If
    TimesIn = table
End Function

Public Function OrderIn(ByVal cells As Variant, ByVal jobs As Long) As Variant
    Dim values As Variant, sequence() As Long, seen() As Boolean, position As Long, job As Double
    ReDim sequence(1 To jobs)
    ReDim seen(1 To jobs)
    If Not IsNull(cells) Then values = OnePerJob("order", cells, jobs)
    For position = 1 To jobs
        job = position
        If Not IsNull(cells) Then job = InTicks("Cell " & position & " of order", values(position), True) / TICKS
        If job < 1 Or job > jobs Or job <> Int(job) Then
            Refuse "Cell " & position & " of order must be a job number from 1 to " & jobs & "."
        End If
        If seen(job) Then Refuse "Job " & job & " is in the order twice."
        seen(job) = True
        sequence(position) = job
    Next position
    OrderIn = sequence
End Function

' A number for each job, in ticks and in the order that the jobs run.
Public Function ByPosition(ByVal title As String, ByVal cells As Variant, sequence() As Long, _
        ByVal blank As Double) As Variant
    Dim values As Variant, result() As Double, position As Long, job As Long
    ReDim result(1 To UBound(sequence))
    If Not IsNull(cells) Then values = OnePerJob(title, cells, UBound(sequence))
    For position = 1 To UBound(sequence)
        job = sequence(position)
        result(position) = blank
        If Not IsNull(cells) Then
            If Not IsBlank(values(job)) Then
                result(position) = InTicks("Cell " & job & " of " & title, values(job), title = "due")
            End If
        End If
    Next position
    ByPosition = result
End Function

Public Function WordIn(ByVal title As String, ByVal cells As Variant, ByVal fallback As String) As String
    If IsNull(cells) Or IsBlank(cells) Then
        WordIn = fallback
    ElseIf VarType(cells) = vbString Then
        WordIn = LCase$(Trim$(cells))
    Else
        Refuse title & " must be a single word in quotes."
    End If
End Function

Private Function OnePerJob(ByVal title As String, ByVal cells As Variant, ByVal jobs As Long) As Variant
    Dim grid As Variant, values() As Variant, value As Variant, job As Long
    grid = AsGrid(cells)
    If UBound(grid, 1) > 1 And UBound(grid, 2) > 1 Then Refuse title & " must be one row or one column."
    If UBound(grid, 1) * UBound(grid, 2) <> jobs Then
        Refuse title & " must have a cell for each job, and times has " & jobs & " rows."
    End If
    ReDim values(1 To jobs)
    For Each value In grid
        job = job + 1
        values(job) = value
    Next value
    OnePerJob = values
End Function

' Excel passes one cell as a value, and a row such as {3,1,2} as a list. Its arrays count from 1.
Private Function AsGrid(ByVal cells As Variant) As Variant
    Dim grid() As Variant, i As Long
    If Not IsArray(cells) Then cells = Array(cells)
    If HasColumns(cells) Then
        AsGrid = cells
        Exit Function
    End If
    ReDim grid(1 To 1, 1 To UBound(cells) - LBound(cells) + 1)
    For i = LBound(cells) To UBound(cells)
        grid(1, i - LBound(cells) + 1) = cells(i)
    Next i
    AsGrid = grid
End Function

Private Function HasColumns(ByVal cells As Variant) As Boolean
    On Error GoTo OneDimension
    HasColumns = UBound(cells, 2) > 0
OneDimension:
End Function

Private Function InTicks(ByVal spot As String, ByVal value As Variant, ByVal signed As Boolean) As Double
    If Not IsNumber(value) Then Refuse spot & " must be a number."
    If value < 0 And Not signed Then Refuse spot & " cannot be negative."
    InTicks = Round(value * TICKS)
End Function

' IsNumeric would take "12", TRUE and a blank for numbers.
Private Function IsNumber(ByVal value As Variant) As Boolean
    Select Case VarType(value)
        Case vbInteger, vbLong, vbSingle, vbDouble, vbCurrency
            IsNumber = True
    End Select
End Function

Private Function IsBlank(ByVal value As Variant) As Boolean
    If VarType(value) = vbString Then
        IsBlank = (value = "")
    Else
        IsBlank = IsEmpty(value)
    End If
End Function
