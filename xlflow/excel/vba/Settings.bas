Attribute VB_Name = "Settings"
' A sheet remembers its settings in hidden names of its own, which Python reads as markers.
Option Explicit
Option Private Module

Private Const PREFIX As String = "xlflow_"

Public Function ChoicesOf(ByVal key As String) As String
    Select Case key
        Case "objective": ChoicesOf = OBJECTIVE_NAMES
        Case "flow": ChoicesOf = FLOW_NAMES
        Case "method": ChoicesOf = METHOD_NAMES
    End Select
End Function

Public Function PlaceOfSetting(ByVal key As String) As Long
    Dim choices() As String, chosen As String, i As Long
    choices = Split(ChoicesOf(key), " ")
    chosen = Setting(key)
    For i = 0 To UBound(choices)
        If choices(i) = chosen Then PlaceOfSetting = i
    Next i
End Function

' "" if the active sheet has no such setting, or there is no sheet.
Public Function Setting(ByVal key As String) As String
    Dim stored As String
    On Error GoTo Absent
    stored = Mid$(ActiveSheet.Names(PREFIX & key).RefersTo, 2)
    If Left$(stored, 1) = """" Then stored = Replace(Mid$(stored, 2, Len(stored) - 2), """""", """")
    Setting = stored
Absent:
End Function

Public Sub Remember(ByVal key As String, ByVal value As String)
    Dim stored As String, seconds As Double
    If value = "automatic" Then value = ""
    stored = """" & Replace(value, """", """""") & """"
    If key = "time_limit" And value <> "" Then
        ' Val and Str know only the decimal point, in any language.
        seconds = Val(Replace(value, ",", "."))
        If seconds <= 0 Or value Like "*[!0-9.,]*" Or value Like "*[.,]*[.,]*" Or value Like "*[.,]###" Then
            Warn "The time limit must be a number of seconds above 0, such as 30."
            RefreshRibbon
            Exit Sub
        End If
        stored = Trim$(Str$(seconds))
    End If
    On Error GoTo Refused
    ' In two steps, because LibreOffice makes a name only for a range.
    ActiveSheet.Names.Add PREFIX & key, ActiveSheet.Range("A1"), False
    ActiveSheet.Names(PREFIX & key).RefersTo = "=" & stored
    Exit Sub
Refused:
    Warn "The setting could not be stored. Go to the worksheet with your jobs, and unprotect it if it is protected."
    RefreshRibbon
End Sub
