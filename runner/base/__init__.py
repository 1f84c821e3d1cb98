"""What every stage uses: errors, text, the environment and the build."""
