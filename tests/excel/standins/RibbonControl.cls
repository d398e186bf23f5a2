VERSION 1.0 CLASS
BEGIN
  MultiUse = -1
END
Attribute VB_Name = "RibbonControl"
Attribute VB_GlobalNameSpace = False
Attribute VB_Creatable = False
Attribute VB_PredeclaredId = False
Attribute VB_Exposed = False
' Plays both IRibbonControl and IRibbonUI.
Option Explicit

Public Id As String
Public Tag As String

Public Sub Invalidate()
    Record "invalidate", "*"
End Sub

Public Sub InvalidateControl(ByVal controlId As String)
    Record "invalidate", controlId
End Sub
