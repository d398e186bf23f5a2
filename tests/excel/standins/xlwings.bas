Attribute VB_Name = "xlwings"
' Starts a new Python as xlwings would, by way of the script that office.py writes.
Option Explicit

Public Function ExecuteWindows() As Integer
    Dim ended As String
    ended = JoinPath(Environ("HOME"), "python-ended")
    If FileExists(ended) Then Kill ended
    ExecuteMac
    ' Unlike a Shell that waits, Wait lets LibreOffice answer Python meanwhile.
    Do Until FileExists(ended)
        Wait 10
    Loop
End Function

Public Sub ExecuteMac()
    MayRefuse "Python"
    Shell "/bin/sh", 0, """" & JoinPath(Environ("HOME"), "run-python") & """ " & CallNumber(), False
End Sub

' There is no COM server here, so the worksheet functions fail as they do when Python is missing.
Public Function XLPy() As Object
    MayRefuse "XLPy"
    Err.Raise 1000
End Function
