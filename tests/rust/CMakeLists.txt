# The Rust tests of src/ and tests/, which cargo finds, schedules and counts.
nearkin_stage_needs(rust native_build)

set(cargo_test "${NEARKIN_CARGO}" test --locked --no-fail-fast)
if(quick)
  list(APPEND cargo_test --test header --test search)
  set(smaller -- --skip large:: ENVIRONMENT NEARKIN_TEST_SMALL=1)
endif()
# cargo builds one thing at a time in a folder, so the linters wait for this.
nearkin_test(rust/build ${cargo_test} --no-run
  PROPERTIES FIXTURES_SETUP rust RESOURCE_LOCK cargo COST 260)
nearkin_test(rust/tests ${cargo_test} ${smaller} PROPERTIES FIXTURES_REQUIRED rust COST 130)
