Attribute VB_Name = "MacFunctions"
' FlowMakespan and FlowMeasure in plain VBA, since Excel for Mac cannot call Python from a cell.
' It follows shop/flows.py and shop/objectives.py, without setups. MacArguments reads the cells.
Option Explicit
Option Private Module

' Each has a row for each position of the order, and times are in ticks.
' The steps are the machines, and then unloading if there is any.
Private work() As Double
Private starts() As Double
Private releases() As Double
Private completions() As Double
Private jobs As Long
Private machines As Long
Private steps As Long

' An argument that was left out is Null. A bad one raises an error that says why.
Public Function MeasureOf(times, order, objective, flow, due, weight, release, unloading) As Double
    Dim table() As Double, sequence() As Long, dues() As Double, weights() As Double, unloads() As Double
    table = TimesIn(times)
    jobs = UBound(table, 1)
    machines = UBound(table, 2)
    steps = machines + IIf(IsNull(unloading), 0, 1)
    sequence = OrderIn(order, jobs)
    dues = ByPosition("due", due, sequence, NEVER)
    weights = ByPosition("weight", weight, sequence, TICKS)
    releases = ByPosition("release", release, sequence, 0)
    unloads = ByPosition("unload", unloading, sequence, 0)
    LineUp table, unloads, sequence
    RunFlow WordIn("flow", flow, IIf(steps > machines, "synchronous", "buffered"))
    MeasureOf = Cost(WordIn("objective", objective, "makespan"), dues, weights) / TICKS
End Function

Private Sub LineUp(table() As Double, unloads() As Double, sequence() As Long)
    Dim position As Long, machine As Long
    ReDim work(1 To jobs, 1 To steps)
    ReDim starts(1 To jobs, 1 To steps)
    ReDim completions(1 To jobs)
    For position = 1 To jobs
        For machine = 1 To machines
            work(position, machine) = table(sequence(position), machine)
        Next machine
        If steps > machines Then work(position, steps) = unloads(position)
    Next position
End Sub

Private Sub RunFlow(ByVal flow As String)
    Dim position As Long, cycle As Long, clock As Double
    Select Case flow
        Case "synchronous"
            For cycle = 1 To jobs + steps - 1
                If cycle <= jobs Then clock = Later(clock, releases(cycle))
                clock = RunCycle(cycle, clock)
                If cycle >= steps Then completions(cycle - steps + 1) = clock
            Next cycle
        Case "buffered", "blocking", "no-wait"
            If steps > machines Then Refuse "Unload times belong to the synchronous flow, not the " & flow & " one."
            For position = 1 To jobs
                Place position, flow
            Next position
        Case "flexible"
            Refuse "The worksheet functions do not take the flexible flow, which has no single order of the jobs."
        Case Else
            Refuse "There is no flow """ & flow & """. Choose from: buffered, blocking, no-wait, synchronous."
    End Select
End Sub

Private Sub Place(ByVal position As Long, ByVal flow As String)
    Dim machine As Long, arrival As Double
    arrival = releases(position)
    If flow = "no-wait" Then arrival = Later(arrival, StartWithoutWaiting(position))
    For machine = 1 To machines
        starts(position, machine) = Later(arrival, FreeFor(position, machine, flow = "blocking"))
        arrival = EndOf(position, machine)
    Next machine
    completions(position) = arrival
End Sub

' When the job before has left the machine. With blocking, that is when it starts on the next one.
Private Function FreeFor(ByVal position As Long, ByVal machine As Long, ByVal blocking As Boolean) As Double
    If position = 1 Then
        FreeFor = 0
    ElseIf blocking And machine < machines Then
        FreeFor = starts(position - 1, machine + 1)
    Else
        FreeFor = EndOf(position - 1, machine)
    End If
End Function

Private Function StartWithoutWaiting(ByVal position As Long) As Double
    Dim machine As Long, lead As Double, earliest As Double
    For machine = 1 To machines
        earliest = Later(earliest, FreeFor(position, machine, False) - lead)
        lead = lead + work(position, machine)
    Next machine
    StartWithoutWaiting = earliest
End Function

' Gives the cycle's end. The first station unloads before it loads, so the last step comes first.
Private Function RunCycle(ByVal cycle As Long, ByVal opening As Double) As Double
    Dim station As Long, position As Long, unloaded As Double, closing As Double
    unloaded = opening
    For station = steps To 1 Step -1
        position = cycle - station + 1
        If position >= 1 And position <= jobs Then
            starts(position, station) = IIf(station = 1, unloaded, opening)
            If station > machines Then unloaded = EndOf(position, station)
            closing = Later(closing, EndOf(position, station))
        End If
    Next station
    RunCycle = closing
End Function

Private Function Cost(ByVal objective As String, dues() As Double, weights() As Double) As Double
    Select Case objective
        Case "makespan"
            Cost = completions(jobs)
        Case "machine-idle", "machine-gaps"
            Cost = IdleTime(objective = "machine-gaps")
        Case "flowtime", "job-wait"
            Cost = OverJobs(objective, dues, weights)
        Case "tardiness", "max-lateness", "late-jobs"
            RequireDueDate objective, dues
            Cost = OverJobs(objective, dues, weights)
        Case "setup-time"
            Refuse "The objective ""setup-time"" needs setups, which a function cannot take. Use the ribbon."
        Case Else
            Refuse "There is no objective """ & objective & """. Choose from: makespan, flowtime, tardiness, " & _
                "max-lateness, late-jobs, machine-idle, machine-gaps, job-wait."
    End Select
End Function

Private Sub RequireDueDate(ByVal objective As String, dues() As Double)
    Dim position As Long
    For position = 1 To jobs
        If dues(position) <> NEVER Then Exit Sub
    Next position
    Refuse "The objective """ & objective & """ needs due dates, and no job has one."
End Sub

Private Function OverJobs(ByVal objective As String, dues() As Double, weights() As Double) As Double
    Dim position As Long, lateness As Double, total As Double
    If objective = "max-lateness" Then total = -NEVER
    For position = 1 To jobs
        lateness = completions(position) - dues(position)
        Select Case objective
            Case "flowtime"
                total = total + weights(position) / TICKS * (completions(position) - releases(position))
            Case "job-wait"
                total = total + completions(position) - starts(position, 1) - WorkOf(position)
            Case "tardiness"
                total = total + weights(position) / TICKS * Later(lateness, 0)
            Case "max-lateness"
                total = Later(total, lateness)
            Case "late-jobs"
                If lateness > 0 Then total = total + weights(position)
        End Select
    Next position
    OverJobs = total
End Function

Private Function IdleTime(ByVal fromFirstJob As Boolean) As Double
    Dim position As Long, machine As Long, total As Double
    For machine = 1 To machines
        total = total + EndOf(jobs, IIf(machine = 1 And steps > machines, steps, machine))
        If fromFirstJob Then total = total - starts(1, machine)
    Next machine
    For position = 1 To jobs
        total = total - WorkOf(position)
    Next position
    IdleTime = total
End Function

Private Function WorkOf(ByVal position As Long) As Double
    Dim station As Long, total As Double
    For station = 1 To steps
        total = total + work(position, station)
    Next station
    WorkOf = total
End Function

Private Function EndOf(ByVal position As Long, ByVal station As Long) As Double
    EndOf = starts(position, station) + work(position, station)
End Function

Private Function Later(ByVal one As Double, ByVal other As Double) As Double
    Later = IIf(one > other, one, other)
End Function
