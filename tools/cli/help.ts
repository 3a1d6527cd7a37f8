export const HELP = `Usage
  lru-lens run SCRIPT [ARGS]   Run a Node script and report on its caches
  lru-lens report [FILE]       Analyze a trace or an access log (- for stdin)

Options for run
  --open            Show the running program in the panel, in a browser tab
  --port N          The port of that panel (default: any free port)
  --watch           Restart the script when its files change, as node --watch
  --trace FILE      Save the trace; gzipped if FILE ends in .gz
  --html FILE       Save the panel and the trace as a standalone HTML file
  --verify          Before exit, check whether a cache changes any result
  --max-events N    Record N events, then only count (default: 2,000,000)

  These go before or after SCRIPT, but --watch only before it. Any other
  argument after SCRIPT, and everything after --, is passed to the script.

Options for report
  --against OTHER   Compare with an earlier trace or log
  --json            Print JSON
  --html FILE       Save the panel and the trace as a standalone HTML file
  --check           Exit with code 1 if there are findings

Options for both, with --trace, --html and --json
  --anonymize       Omit values, URLs and notices, and replace keys with numbers
  --no-mask         Keep credentials

  By default these exports mask credentials: URL user info, Bearer values, and
  parameters and fields with names such as password, token or apiKey.

Options for report, with an access log
  --size N          Simulate an LRU cache of N entries
  --column NAME     The key column: a name, a JSON field or a zero-based index
  --delimiter CHAR  The field delimiter (default: detected)
  --header, --no-header
                    Whether the first row is a header (default: detected)
  --whole-line      Treat each entire line as one key
  --all-rows        Count writes and removals as lookups too

  -h, --help        Print this help
  -v, --version     Print the version

run exits with the script's exit code. Errors in lru-lens exit with code 2.
Set NO_COLOR to disable colors, and BROWSER=none to only print the panel's URL.
`;
