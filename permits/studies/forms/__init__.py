"""What each study asks. One form serves the page, the API and the command."""
