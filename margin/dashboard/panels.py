from tabular.web.panels import Panel

PANELS = [
    Panel("topbar", "dashboard/search_box.html", lambda request: {}, "accounts.view_account"),
    Panel("admin", "dashboard/guide_link.html", lambda request: {}, "accounts.add_participant"),
]
