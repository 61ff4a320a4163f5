#!/bin/sh
# Starts $REAL_CHROMIUM without the parts of its window that are web pages. No test sees them, and they double the cost
# of a new tab. Only the last --disable-features counts, so these join the list that the driver gives.
unseen=InitialWebUI,WebUIReloadButton,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup
unseen=$unseen,PreloadTopChromeWebUI,SpareRendererForSitePerProcess
for argument; do
  shift
  case $argument in --disable-features=*) argument=$argument,$unseen ;; esac
  set -- "$@" "$argument"
done
exec "$REAL_CHROMIUM" "$@"
