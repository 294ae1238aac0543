#!/bin/sh
# Adds the app in this folder to the user's menu, and has it open .poolplan files. `--remove` undoes that.
# The folder must stay where it is.
set -eu
here=$(dirname "$(readlink -f "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/poolplanner.desktop
type=$data/mime/packages/poolplanner.xml
icon=$data/icons/hicolor/scalable/apps/poolplanner.svg

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$type" "$icon"
else
    install -D -m 644 "$here/poolplanner.xml" "$type"
    install -D -m 644 "$here/_internal/poolplanner/resources/icons/poolplanner.svg" "$icon"
    mkdir -p "$data/applications"
    # A desktop entry escapes a quoted path twice over, and doubles each percent sign.
    path=$(printf %s "$here/poolplanner" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    { grep -v '^Exec=' "$here/poolplanner.desktop"; printf 'Exec="%s" %%f\n' "$path"; } >"$entry"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
