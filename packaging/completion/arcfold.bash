# shellcheck shell=bash
# Completes arcfold's commands, options and built-in models. It asks the program, and so is never out of date.

_arcfold() {
  local program=${1/#\~/$HOME} word=$2 previous=$3 command=${COMP_WORDS[1]} help words=
  ((COMP_CWORD > 1)) || command=
  help=$("$program" ${command:+"$command"} --help 2>/dev/null)
  if [[ $word == -* ]]; then
    words=$(sed -nE 's/^ +(-[a-zA-Z], *)?(--[a-z-]+).*/\2/p' <<<"$help")
  elif [[ -z $command ]]; then
    words=$(sed -nE 's/^  ([a-z]+) .*/\1/p' <<<"$help")
  elif [[ $previous == -* ]] && grep -qE -- "[ ,]$previous(,[a-z-]+)* [A-Z]" <<<"$help"; then
    return # The option's value comes next.
  elif [[ $command == models ]] || grep -q '^ *MODEL .*REQUIRED' <<<"$help"; then
    words=$("$program" models | sed -nE 's/^ *([a-z0-9_]+)  .*/\1/p')
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -f -- "$word")
  fi
  mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _arcfold arcfold
