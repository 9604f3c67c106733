# A GitHub Actions workflow. Copy it to .github/workflows, and put in your own files.
name: farreach
on: [push, pull_request]
permissions:
  contents: read
  security-events: write
jobs:
  verify:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      # farreach's scripts/wheel builds this file. A URL of it does as well.
      - name: Install
        run: pipx install tools/farreach-*.whl
      # A bug (exit status 10) fails the job, and so does no answer (20).
      - name: Verify
        run: farreach harness.c timer.c --check all --sarif --report --timeout 300
      - name: Show the bug beside the source
        if: ${{ !cancelled() && hashFiles('output/report.sarif') != '' }}
        uses: github/codeql-action/upload-sarif@v3
        with:
          sarif_file: output/report.sarif
      - name: Keep the page and the certificate
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: farreach
          path: output
