format_version: 1
program:
  file: grown-block.c
  sha256: f86de296df1a9098b6151ff92a1cbf44939f5046665236fdeaadab59ff54fc05
proof:
  invariants:
    k: 1
    loops:
      main.loop1: 'cells$block[1] == 2 && ($t1 < 2 || (cells.$object == 0 ? cells$block.$alive@main : (cells.$object == 4 ? cells$block.$alive@main : 0)) == 0 || cells$block@main[1] == 2 || !(cells.$object == 0 || (cells.$object != 1 && ((cells.$object == 4 && cells$block.$alive != 0) || (cells.$object != 4 && cells$block.$alive@main != 0)))))'
      main.loop2: cells.$object == 1 || !((cells.$object == 4 && cells$block.$alive != 0 && cells$block[1] != 2) || (cells.$object != 4 && cells$block.$alive@main != 0 && cells$block@main[1] != 2))
