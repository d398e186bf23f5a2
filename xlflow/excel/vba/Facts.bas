Attribute VB_Name = "Facts"
' Tells Python what xlwings would give wrongly or slowly. core/facts.py lists the keys.
' VBA sees number formats in English, and errors as errors, on every system and in every language.
Option Explicit
Option Private Module

' One formatted cell far away can make the used range billions of cells. A larger one is cut to its table.
Private Const MOST_SPARSE_CELLS As Double = 1000000
' A little more than the largest table that Python takes.
Private Const MOST_CELLS As Double = 6000000
' For all sheets but the active one, until Python asks for the large ones.
Private Const USUAL_CELLS As Double = 200000
' A table ends where so many rows or columns are empty.
Private Const MARGIN As Long = 20
Private Const MOST_LINES_TO_INSPECT As Long = 10000
' One longer text can make Excel refuse a whole range to another program.
Private Const MOST_LETTERS As Long = 255

Private lines As Collection
Private sheet As Object
Private prefix As String

' Adds the facts to the request. resent is what Python has asked for: "large" sheets, or all "cells".
Public Sub DescribeBook(ByVal book As Object, ByVal request As Collection, ByVal activeTitle As String, _
        ByVal activeAddress As String, ByVal resent As String)
    Dim number As Long, allowance As Double, unlimited As Double
    Set lines = request
    prefix = ""
    ' Python takes a workbook with no sheets for one that has changed.
    On Error GoTo Enough
    If Application.Calculation = xlCalculationManual Then Application.Calculate
    TellIf book.Date1904, "date1904"
    ' Excel cannot copy a sheet into a workbook whose structure is protected, or whose sheets are smaller.
    TellIf Not book.ProtectStructure And book.Worksheets(1).Rows.Count > 65536, "takes-sheets"
    allowance = USUAL_CELLS
    For number = 1 To book.Worksheets.Count
        Set sheet = book.Worksheets(number)
        prefix = "sheet " & number & " "
        Tell "name", sheet.Name
        unlimited = MOST_CELLS
        If sheet.Name = activeTitle Or InStr(resent, "large") > 0 Then
            DescribeSheet IIf(sheet.Name = activeTitle, activeAddress, ""), unlimited, InStr(resent, "cells") > 0
        Else
            DescribeSheet "", allowance, InStr(resent, "cells") > 0
        End If
    Next number
Enough:
    Set sheet = Nothing
End Sub

' Looks at the cells only if the allowance covers them, and takes them off it.
Private Sub DescribeSheet(ByVal activeAddress As String, ByRef allowance As Double, ByVal handsAll As Boolean)
    Dim area As Object, lastRow As Long
    On Error GoTo Failed
    TellIf sheet.ProtectContents, "protected"
    TellIf sheet.Visible <> xlSheetVisible, "hidden"
    lastRow = DescribeNames()
    Set area = sheet.UsedRange
    If lastRow > 0 Then Set area = Block(area.Row, area.Column, lastRow, area.Column + area.Columns.Count - 1)
    If SizeOf(area) > MOST_SPARSE_CELLS Then Set area = TableIn(area, activeAddress)
    Tell "area", AddressOfBlock(area)
    If SizeOf(area) > allowance Then Exit Sub
    allowance = allowance - SizeOf(area)
    Tell "hidden-rows", HiddenLines(area.Row, area.Rows.Count, True)
    Tell "hidden-columns", HiddenLines(area.Column, area.Columns.Count, False)
    DescribeCells area, handsAll
    TellIf True, "described"
    Exit Sub
Failed:
    Tell "failure", Err.Description & " (error " & Err.Number & ")."
End Sub

' Gives the row below which a sheet of ours has only workings, or 0.
Private Function DescribeNames() As Long
    Dim number As Long, title As String, target As String, cell As Object, values As Variant
    For number = 1 To sheet.Names.Count
        title = AfterSheet(sheet.Names(number).Name)
        If title Like "xlflow_*" Or title Like "solver_*" Then
            target = sheet.Names(number).RefersTo
            Tell "refers " & title, target
            If AfterSheet(target) Like "$[A-Z]*$#*" Then
                Select Case title
                    Case "xlflow_input_end"
                        DescribeNames = sheet.Range(AfterSheet(target)).Row
                    Case "xlflow_link", "xlflow_choices"
                        Set cell = sheet.Range(AfterSheet(target)).Cells(1, 1)
                        values = ValuesOf(cell)
                        HandOver cell, values(1, 1)
                End Select
            End If
        End If
    Next number
End Function

Private Sub DescribeCells(ByVal area As Object, ByVal handsAll As Boolean)
    Dim values As Variant, row As Long, column As Long, handed As String
    values = ValuesOf(area)
    For column = 1 To UBound(values, 2)
        DescribeFormats area, values, column, 1, UBound(values, 1)
        If handsAll Or IsAwkward(values, column) Then
            handed = handed & (area.Column + column - 1) & " "
            For row = 1 To UBound(values, 1)
                If Not IsEmpty(values(row, column)) Then HandOver area.Cells(row, column), values(row, column)
            Next row
        End If
    Next column
    Tell "handed-columns", handed
End Sub

' The formats of the numbers in part of a column, found by halving it until its cells share one.
Private Sub DescribeFormats(ByVal area As Object, ByRef values As Variant, ByVal column As Long, _
        ByVal first As Long, ByVal last As Long)
    Dim part As Object, code As Variant
    Do While VarType(values(first, column)) <> vbDouble
        If first = last Then Exit Sub
        first = first + 1
    Loop
    Do While VarType(values(last, column)) <> vbDouble
        last = last - 1
    Loop
    Set part = sheet.Range(area.Cells(first, column), area.Cells(last, column))
    code = part.NumberFormat
    If Not IsNull(code) Then
        If code <> "General" Then Tell "format " & AddressOfBlock(part), code
    ElseIf first < last Then
        DescribeFormats area, values, column, first, (first + last) \ 2
        DescribeFormats area, values, column, (first + last) \ 2 + 1, last
    End If
End Sub

' On a Mac, a range with an error loses that cell on its way to Python, or crashes Excel.
Private Function IsAwkward(ByRef values As Variant, ByVal column As Long) As Boolean
    Dim row As Long
    For row = 1 To UBound(values, 1)
        Select Case VarType(values(row, column))
            Case vbError: IsAwkward = True
            Case vbString: IsAwkward = Len(values(row, column)) > MOST_LETTERS
        End Select
        If IsAwkward Then Exit Function
    Next row
End Function

Private Sub HandOver(ByVal cell As Object, ByVal value As Variant)
    Dim coded As String
    Select Case VarType(value)
        Case vbError: coded = "e"
        Case vbBoolean: coded = IIf(value, "b1", "b0")
        Case vbDouble: coded = "n" & Trim$(Str$(value)) ' CStr would write a decimal comma
        Case Else: coded = "t" & value
    End Select
    Tell "value " & cell.Address(False, False), coded
    If cell.HasFormula Then Tell "formula " & cell.Address(False, False), cell.Formula
End Sub

' Rows and columns from 1, also for one cell. Dates and money are plain numbers.
Private Function ValuesOf(ByVal area As Object) As Variant
    Dim found As Variant, one(1 To 1, 1 To 1) As Variant
    found = area.Value2
    If IsArray(found) Then
        ValuesOf = found
    Else
        one(1, 1) = found
        ValuesOf = one
    End If
End Function

' The filled cells around the active one, or else the first. CurrentRegion would fail on a protected sheet.
Private Function TableIn(ByVal used As Object, ByVal activeAddress As String) As Object
    Dim seed As Object, top As Long, first As Long, bottom As Long, last As Long, before As Double
    Set seed = used.Cells(1, 1)
    If activeAddress <> "" Then Set seed = sheet.Range(activeAddress)
    top = seed.Row: bottom = top: first = seed.Column: last = first
    Do
        before = SizeOf(Block(top, first, bottom, last))
        If IsFilled(top - MARGIN, first, top - 1, last) Then top = top - MARGIN - (bottom - top) \ 8
        If IsFilled(bottom + 1, first, bottom + MARGIN, last) Then bottom = bottom + MARGIN + (bottom - top) \ 8
        If IsFilled(top - MARGIN, first - MARGIN, bottom + MARGIN, first - 1) Then first = first - MARGIN
        If IsFilled(top - MARGIN, last + 1, bottom + MARGIN, last + MARGIN) Then last = last + MARGIN
        Set TableIn = Block(top, first, bottom, last)
    Loop While SizeOf(Block(top, first, bottom, last)) > before And before <= MOST_CELLS
End Function

Private Function IsFilled(ByVal top As Long, ByVal first As Long, ByVal bottom As Long, ByVal last As Long) As Boolean
    If bottom < 1 Or last < 1 Or top > sheet.Rows.Count Or first > sheet.Columns.Count Then Exit Function
    IsFilled = Application.WorksheetFunction.CountA(Block(top, first, bottom, last)) > 0
End Function

' As much of that range as lies on the sheet.
Private Function Block(ByVal top As Long, ByVal first As Long, ByVal bottom As Long, ByVal last As Long) As Object
    If top < 1 Then top = 1
    If first < 1 Then first = 1
    If bottom > sheet.Rows.Count Then bottom = sheet.Rows.Count
    If last > sheet.Columns.Count Then last = sheet.Columns.Count
    Set Block = sheet.Range(sheet.Cells(top, first), sheet.Cells(bottom, last))
End Function

Private Function HiddenLines(ByVal first As Long, ByVal count As Long, ByVal areRows As Boolean) As String
    Dim i As Long, isHidden As Boolean
    For i = first To first + IIf(count < MOST_LINES_TO_INSPECT, count, MOST_LINES_TO_INSPECT) - 1
        If areRows Then isHidden = sheet.Rows(i).Hidden Else isHidden = sheet.Columns(i).Hidden
        If isHidden Then HiddenLines = HiddenLines & i & " "
    Next i
End Function

' Its own Address would have no corners for whole rows or columns.
Private Function AddressOfBlock(ByVal area As Object) As String
    AddressOfBlock = area.Cells(1, 1).Address(False, False) & ":" _
        & area.Cells(area.Rows.Count, area.Columns.Count).Address(False, False)
End Function

Private Function SizeOf(ByVal area As Object) As Double
    SizeOf = CDbl(area.Rows.Count) * area.Columns.Count
End Function

Private Function AfterSheet(ByVal reference As String) As String
    AfterSheet = Mid$(reference, InStrRev(reference, "!") + 1)
End Function

Private Sub Tell(ByVal key As String, ByVal value As String)
    If value <> "" Then lines.Add PairLine(prefix & key, value)
End Sub

Private Sub TellIf(ByVal holds As Boolean, ByVal key As String)
    If holds Then Tell key, "true"
End Sub
