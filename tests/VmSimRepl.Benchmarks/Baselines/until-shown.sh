# until-shown.sh COMMAND TEXT: starts a command in a terminal, types x, and ends once the screen shows the text.
term() { tmux -f /dev/null -S "tmux-$$" "$@"; }
term new-session -d -x 80 -y 24 sh -c "stty -echo; $1; sleep 10" \; send-keys x
tries=0
until term capture-pane -p | grep -q "$2"; do
    [ $((tries += 1)) -lt 2000 ] || exit 1
    sleep 0.005
done
term kill-server
