"""The planner's page. It fills in a command's flags, and the command does the reading.

`server` listens behind `guard`, and `routes` hands each request to the one `Desk`. That holds the `uploads`,
the flags that the `forms` ask for, the latest `reading`, and the `answers`. `display` and the templates
turn it into HTML, which a small script patches into the page.
"""
