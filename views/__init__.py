"""What people see: tables, plots, pages and workbooks. Internal."""
