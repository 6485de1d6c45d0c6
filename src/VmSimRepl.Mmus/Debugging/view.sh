# view.sh WORD NUMBER: leaves a request for vmsim, and waits until vmsim has answered and removed the request.
request="$VMSIM_FOLDER/view"
echo "$1 $2" > "$request.new" && mv "$request.new" "$request"
while [ -e "$request" ] && kill -0 "$VMSIM_PARENT" 2> /dev/null; do sleep 0.02; done
