# Runs a command that uses the network until it works, for about four minutes of pauses at most.
retry() {
  local pause
  for pause in 2 5 15 30 60 120; do
    "$@" && return
    echo "That failed. Trying again in $pause seconds..." >&2
    sleep "$pause"
  done
  "$@"
}
