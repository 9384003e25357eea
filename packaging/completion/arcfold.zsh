#compdef arcfold
# Completes arcfold's commands, options and built-in models. It asks the program, and so is never out of date.

local program=${~words[1]} help
local -a found
help=$($program ${words[2,CURRENT > 2 ? 2 : 1]} --help 2>/dev/null)
if [[ $PREFIX == -* ]]; then
  found=(${(f)"$(sed -nE 's/^ +(-[a-zA-Z], *)?(--[a-z-]+).*/\2/p' <<<$help)"})
  _describe option found
elif ((CURRENT == 2)); then
  found=(${(f)"$(sed -nE 's/^  ([a-z]+) +/\1:/p' <<<$help)"})
  _describe command found
else
  if [[ $words[2] == models || $help == *'  MODEL '*REQUIRED* ]]; then
    found=(${(f)"$($program models | sed -nE 's/^ *([a-z0-9_]+)  +/\1:/p')"})
    _describe model found
  fi
  _files
fi
