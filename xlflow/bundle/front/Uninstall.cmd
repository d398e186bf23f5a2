@echo off
title Uninstall xlflow
set "folder=%LOCALAPPDATA%\Programs\xlflow"
if not exist "%folder%\program\python.exe" goto absent
rem Windows will not remove the folder that a program is in.
cd /d "%SystemRoot%"
"%folder%\program\python.exe" -m xlflow.bundle uninstall
if %errorlevel% neq 0 goto failed
rmdir /s /q "%folder%\program"
if exist "%folder%\program" goto stuck
echo xlflow is uninstalled.
pause
rem One line, since this file is gone after its first command. It is moved, since it may still be open.
move /y "%folder%\Uninstall.cmd" "%TEMP%\xlflow.old" >nul & rmdir "%folder%" 2>nul & del "%TEMP%\xlflow.old" & exit 0

:absent
echo xlflow is not installed.
pause
exit /b 0

:stuck
echo Some files are in use. Restart Windows, and then delete "%folder%\program".

:failed
pause
exit /b 2
