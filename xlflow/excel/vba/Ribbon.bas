Attribute VB_Name = "Ribbon"
' The ribbon's callbacks.
Option Explicit

Public Sub OnAbout(control As IRibbonControl)
    CallPython "version", "Ribbon.ShowVersion"
End Sub

Public Sub ShowVersion()
    If Reply("error") = "" Then
        Inform "xlflow " & Reply("version")
    Else
        Warn Reply("error")
    End If
End Sub
