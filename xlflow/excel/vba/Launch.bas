Attribute VB_Name = "Launch"
' Starts Python through what launcher.py keeps of xlwings' module, and supplies what that calls.
Option Explicit
Option Private Module

' Runs the one fixed command, and gives "" or why it could not. Windows waits for it to end; a Mac does not.
Public Function RunPython() As String
    RunPython = WhyNoPython()
    If RunPython <> "" Then Exit Function
    On Error GoTo Failed
    If FileExists(StartLog()) Then Kill StartLog()
    #If Mac Then
        ExecuteMac
    #Else
        ExecuteWindows
    #End If
    Exit Function
Failed:
    RunPython = WhyNotStarted(Err.Number, Err.Description)
End Function

' "" if a Python is configured, and is still there. Excel for Mac may not look outside its own folder.
Public Function WhyNoPython() As String
    Dim python As String
    #If Mac Then
        python = GetConfig("INTERPRETER_MAC")
    #Else
        python = GetConfig("INTERPRETER_WIN")
        If python <> "" And Not FileExists(python) Then WhyNoPython = "Python is no longer at " & python & ". " & REINSTALL
    #End If
    If python = "" Then WhyNoPython = "No Python is named in " & ConfigurationFile() & ". " & RUN_INSTALL
End Function

' The cause and the remedy, for an error that VBA met while starting Python.
Public Function WhyNotStarted(ByVal number As Long, ByVal description As String) As String
    Dim remedy As String
    #If Mac Then
        remedy = "The script that starts Python is missing, or may not run. " & RUN_INSTALL
    #Else
        Select Case number
            Case 70, -2147024891
                remedy = "Your company's policy probably forbids it, by Microsoft Defender's rule ""Block all Office " _
                    & "applications from creating child processes"". Only its IT staff can change that."
            Case 429, -2147023636
                remedy = "Your company's policy probably forbids Windows Script Host or cmd.exe. " _
                    & "Only its IT staff can change that."
            Case Else
                remedy = RUN_DOCTOR
        End Select
    #End If
    WhyNotStarted = "Excel could not start Python (error " & number & ": " & description & "). " & remedy _
        & vbLf & vbLf & WITHOUT_ADDIN
End Function

' The cause and the remedy, when the command was run but no reply came.
Public Function WhyNoReply(ByVal neverStarted As Boolean) As String
    Dim entry As Variant, lastWords As String
    For Each entry In ReadLines(StartLog())
        If Trim$(entry) <> "" Then lastWords = Left$(Trim$(entry), 300)
    Next entry
    If lastWords <> "" Then
        WhyNoReply = "Python did not start: " & lastWords & vbLf & vbLf & REINSTALL & " The details are in " & StartLog()
    ElseIf neverStarted Then
        WhyNoReply = "Python did not start, and nothing says why. A virus scanner or a company's policy may have " _
            & "stopped it. " & RUN_DOCTOR & vbLf & vbLf & WITHOUT_ADDIN
    Else
        WhyNoReply = "Python started, but gave no answer. See the end of " & PythonLog() & ". " & RUN_DOCTOR
    End If
End Function

' Takes the place of xlwings' function, which would look in the active workbook and beside it first.
' The file has a line "KEY","value" for each setting, with the value escaped.
' The fallback keeps its type: as text, False would become a word of the person's language.
Public Function GetConfig(ByVal key As String, Optional ByVal fallback As Variant = "") As Variant
    Dim entry As Variant, fields() As String
    GetConfig = fallback
    For Each entry In ReadLines(ConfigurationFile())
        fields = Split(entry, """")
        If UBound(fields) = 4 Then
            If UCase$(fields(1)) = key Then GetConfig = Unescaped(fields(3))
        End If
    Next entry
End Function

Public Function ShellQuoted(ByVal word As String) As String
    ShellQuoted = "'" & Replace(word, "'", "'\''") & "'"
End Function
