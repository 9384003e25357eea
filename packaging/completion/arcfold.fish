# Completes arcfold's commands, options and built-in models. It asks the program, and so is never out of date.

function __arcfold_words
    set -l typed (commandline -opc)
    set -l help (arcfold $typed[2] --help 2>/dev/null)
    if string match -q -- '-*' (commandline -ct)
        string replace -rf -- '^ +(?:-\w, *)?(--[a-z-]+).*?(?:  +(.*))?$' '$1\t$2' $help
    else if test (count $typed) -eq 1
        string replace -rf -- '^  ([a-z]+) +' '$1\t' $help
    else if test $typed[2] = models; or string match -qr -- '^ *MODEL .*REQUIRED' $help
        arcfold models | string replace -rf -- '^ *([a-z0-9_]+)  +' '$1\t'
    end
end

complete -c arcfold -n __fish_use_subcommand -f
complete -c arcfold -a '(__arcfold_words)'
