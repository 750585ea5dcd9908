"""The desk's stored closes, and the rates that workers rebuild from them."""
