@echo off
title Solve with xlflow
if not exist "%~dp0program\python.exe" goto zipped
"%~dp0program\python.exe" -m xlflow.bundle solve %*
if %errorlevel% neq 0 pause
rem Not "exit /b": for a file called R&D.xlsx, Windows would go on to run D.xlsx.
exit

:zipped
echo Solve cannot run from inside the zip.
echo Right-click the zip, choose Extract All, and use Solve in the new folder.
pause
exit 2
