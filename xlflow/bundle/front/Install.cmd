@echo off
title Install xlflow
if not exist "%~dp0program\python.exe" goto zipped
"%~dp0program\python.exe" -m xlflow.bundle install
set code=%errorlevel%
if %code% neq 0 if %code% neq 2 if %code% neq 130 goto blocked
goto end

:zipped
echo Install cannot run from inside the zip.
echo Right-click the zip, choose Extract All, and double-click Install in the new folder.
set code=2
goto end

:blocked
echo Install did not finish, and any words above say why.
echo It needs 64-bit Windows 10 or later, and all of the zip extracted.
echo If your company allows only approved programs, give "Read me" to its IT staff.

:end
echo.
pause
exit /b %code%
