Attribute VB_Name = "Files"
' The files that VBA shares with Python. places.py has the same paths, and pairs.py describes the format.
Option Explicit
Option Private Module

Public Function JoinPath(ByVal folder As String, ByVal leaf As String) As String
    JoinPath = folder & Application.PathSeparator & leaf
End Function

' On a Mac, Excel's HOME is its container: the one place that it may use without asking.
Private Function OwnFolder() As String
    #If Mac Then
        OwnFolder = JoinPath(Environ("HOME"), "xlflow")
    #Else
        OwnFolder = JoinPath(Environ("USERPROFILE"), ".xlflow")
    #End If
End Function

Public Function ConfigurationFile() As String
    #If Mac Then
        ConfigurationFile = JoinPath(Environ("HOME"), "xlflow.conf")
    #Else
        ConfigurationFile = JoinPath(OwnFolder(), "xlflow.conf")
    #End If
End Function

Public Function ExchangeFolder() As String
    ExchangeFolder = JoinPath(OwnFolder(), "exchange")
End Function

Public Function StartLog() As String
    StartLog = JoinPath(OwnFolder(), "start.log")
End Function

Public Function PythonLog() As String
    PythonLog = JoinPath(OwnFolder(), "xlflow.log")
End Function

Public Function FileExists(ByVal path As String) As Boolean
    On Error GoTo Absent
    If path <> "" Then FileExists = (GetAttr(path) And vbDirectory) = 0
Absent:
End Function

' Makes an empty file. One that is there already is left as it is.
Public Sub CreateFlag(ByVal path As String)
    Dim handle As Integer
    RequireExchangeFile path
    handle = FreeFile
    Open path For Append As #handle
    Close #handle
End Sub

Public Sub DeleteFile(ByVal path As String)
    RequireExchangeFile path
    If FileExists(path) Then Kill path
End Sub

Public Sub WriteLines(ByVal path As String, ByVal lines As Collection)
    Dim handle As Integer, entry As Variant
    RequireExchangeFile path
    handle = FreeFile
    Open path For Output As #handle
    For Each entry In lines
        Print #handle, entry
    Next entry
    Close #handle
End Sub

' A workbook can call these procedures too, so they change nothing outside our own folder.
Private Sub RequireExchangeFile(ByVal path As String)
    If InStr(path, JoinPath(ExchangeFolder(), "")) <> 1 Or InStr(Len(ExchangeFolder()), path, "..") > 0 Then
        Err.Raise 75, "xlflow", path & " is not in " & ExchangeFolder()
    End If
End Sub

' There are no lines if the file is missing, or Python is replacing it at this moment.
Public Function ReadLines(ByVal path As String) As Collection
    Dim lines As New Collection, handle As Integer, content As String, entry As Variant
    Set ReadLines = lines
    If Not FileExists(path) Then Exit Function
    handle = FreeFile
    On Error GoTo Unreadable
    Open path For Input As #handle
    Do Until EOF(handle)
        Line Input #handle, content
        ' On Windows, Line Input does not stop at a bare line feed.
        For Each entry In Split(content, vbLf)
            If entry <> "" Then lines.Add entry
        Next entry
    Loop
Unreadable:
    Close #handle
End Function

' The keys and values of a file that Python wrote, to be looked up with ValueOf.
Public Function ReadPairs(ByVal path As String) As Collection
    Dim pairs As New Collection, entry As Variant, cut As Long
    For Each entry In ReadLines(path)
        cut = InStr(entry, "=")
        If cut > 1 Then pairs.Add Unescaped(Mid$(entry, cut + 1)), Unescaped(Left$(entry, cut - 1))
    Next entry
    Set ReadPairs = pairs
End Function

' "" if there is no such key. Keys ignore case.
Public Function ValueOf(ByVal pairs As Collection, ByVal key As String) As String
    On Error GoTo Absent
    ValueOf = pairs.Item(key)
Absent:
End Function

Public Function PairLine(ByVal key As String, ByVal value As String) As String
    PairLine = Escaped(key) & "=" & Escaped(value)
End Function

Public Function Escaped(ByVal plain As String) As String
    Dim result As String, letter As String, code As Long, i As Long
    For i = 1 To Len(plain)
        letter = Mid$(plain, i, 1)
        code = AscW(letter)
        If code < 0 Then code = code + 65536
        If code < 32 Or code > 126 Or InStr("%=""", letter) > 0 Then letter = "%" & Right$("000" & Hex$(code), 4)
        result = result & letter
    Next i
    Escaped = result
End Function

Public Function Unescaped(ByVal coded As String) As String
    Dim parts() As String, i As Long
    If coded = "" Then Exit Function
    parts = Split(coded, "%")
    For i = 1 To UBound(parts)
        parts(i) = ChrW(CLng("&H" & Left$(parts(i), 2)) * 256 + CLng("&H" & Mid$(parts(i), 3, 2))) & Mid$(parts(i), 5)
    Next i
    Unescaped = Join(parts, "")
End Function
