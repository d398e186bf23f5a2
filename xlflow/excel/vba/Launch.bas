Attribute VB_Name = "Launch"
' Starts Python through what launcher.py keeps of xlwings' module, and supplies what that calls.
Option Explicit
Option Private Module

' Runs the one fixed command. Windows waits for it to end; a Mac does not.
Public Sub RunPython()
    #If Mac Then
        If GetConfig("INTERPRETER_MAC") = "" Then Err.Raise 53
        ExecuteMac
    #Else
        ExecuteWindows
    #End If
End Sub

' Takes the place of xlwings' function, which would look in the active workbook and beside it first.
' The file has a line "KEY","value" for each setting, with the value escaped.
Public Function GetConfig(ByVal key As String, Optional ByVal fallback As String) As Variant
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
