VERSION 1.0 CLASS
BEGIN
  MultiUse = -1
END
Attribute VB_Name = "RecordingShell"
Attribute VB_GlobalNameSpace = False
Attribute VB_Creatable = False
Attribute VB_PredeclaredId = False
Attribute VB_Exposed = False
' Plays WScript.Shell: shows the command line instead of running it.
Option Explicit

Public Function Run(ByVal commandLine As String, ByVal style As Integer, ByVal waits As Boolean) As Long
    Inform commandLine
End Function
