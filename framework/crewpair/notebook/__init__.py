"""What a notebook needs: tables as frames and as HTML, pages in a cell, and a solve's progress."""
