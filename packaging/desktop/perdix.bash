# shellcheck shell=bash
# Where perdix offers nothing, the shell completes a file's name.
_perdix() {
    mapfile -t COMPREPLY < <(printf '%s\n' "${COMP_WORDS[@]:1:COMP_CWORD}" | "${1/#\~/$HOME}" complete 2>/dev/null)
}
complete -o default -F _perdix perdix
