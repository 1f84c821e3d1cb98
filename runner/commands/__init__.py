"""The command line, which joins the stages."""
