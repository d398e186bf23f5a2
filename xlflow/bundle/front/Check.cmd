@echo off
title Check xlflow
set "python=%LOCALAPPDATA%\Programs\xlflow\program\python.exe"
if not exist "%python%" goto absent
"%python%" -m xlflow.bundle check
set code=%errorlevel%
goto end

:absent
echo xlflow is not installed. Double-click Install.
set code=2

:end
echo.
pause
exit /b %code%
