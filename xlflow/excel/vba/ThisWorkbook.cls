Option Explicit

Private Sub Workbook_BeforeClose(Cancel As Boolean)
    AbandonCall
End Sub
