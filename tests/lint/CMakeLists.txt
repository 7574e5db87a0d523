# The linters, with warnings denied; the layers and the chart. Fortran's linter is in its own stage.

nearkin_test(lint/layers "${python3}" -B scripts/layers.py NEEDS python3)
nearkin_script(lint/breaches_of_the_layers layers_test.sh NEEDS python3)
nearkin_test(lint/chart "${python3}" -B scripts/chart.py --check NEEDS python3)

nearkin_find_cargo_command(rustfmt fmt)
nearkin_find_cargo_command(clippy clippy)
nearkin_test(lint/rustfmt "${NEARKIN_CARGO}" fmt --check NEEDS rustfmt)
nearkin_test(lint/clippy "${NEARKIN_CARGO}" clippy --locked --all-targets -- -D warnings
  NEEDS clippy PROPERTIES RESOURCE_LOCK cargo COST 66)

nearkin_find_tool(shellcheck)
nearkin_script(lint/shellcheck on_files.sh shell "${shellcheck}" --external-sources NEEDS shellcheck)
if(quick)
  return()
endif()

nearkin_test(lint/rustdoc "${NEARKIN_CARGO}" doc --locked --no-deps
  ENVIRONMENT "RUSTDOCFLAGS=-D warnings" PROPERTIES RESOURCE_LOCK cargo)
nearkin_find_tool(ruff)
nearkin_find_tool(mypy)
nearkin_script(lint/ruff on_files.sh python "${ruff}" check --no-cache NEEDS ruff)
nearkin_script(lint/mypy on_files.sh python-without-tests "${mypy}" --strict --scripts-are-modules
  --cache-dir "${output}/mypy" NEEDS mypy)
