from xlflow.cli import console

console()
