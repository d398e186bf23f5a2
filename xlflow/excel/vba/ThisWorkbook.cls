Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Set host = Application
    DescribeFunctions
End Sub

Private Sub Workbook_BeforeClose(Cancel As Boolean)
    AbandonCall
    AbandonWorker
End Sub

' Each sheet has settings of its own, which the ribbon must show.
Private Sub host_SheetActivate(ByVal Sh As Object)
    RefreshRibbon
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    RefreshRibbon
    DescribeFunctions
    ResumeTimers
End Sub

Private Sub host_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    NoteEdit Sh.Parent.Name
End Sub
