# Builds the book, publishes it on GitHub Pages, and pushes the notebooks that Colab and Binder open.
# This workflow has not been run.
# In the repository's settings, set the source of Pages to "GitHub Actions".
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make book
        env:  # turns on the buttons; see tools/launch.py
          EVTCORE_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
          EVTCORE_COMMIT: ${{ github.sha }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v6
        with:
          name: notebooks
          path: _build/notebooks
          if-no-files-found: error

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # The only job that may write to the repository, so it runs none of the repository's code.
  notebooks:
    needs: deploy
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: notebooks
      - name: Replace the branch that Colab and Binder read
        env:
          REMOTE: https://x-access-token:${{ github.token }}@github.com/${{ github.repository }}.git
          COMMIT: ${{ github.sha }}
        run: |
          git init --quiet
          git config user.name "github-actions[bot]"
          git config user.email "github-actions[bot]@users.noreply.github.com"
          git add .
          git commit --quiet -m "Notebooks of $COMMIT" -m "Each build replaces this branch."
          git push --force "$REMOTE" HEAD:refs/heads/generated-notebooks
