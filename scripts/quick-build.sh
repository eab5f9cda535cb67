# Sourced by the scripts that test packages. Their builds share one folder, and are not optimised.
export CARGO_TARGET_DIR=$PWD/target/packages PIP_DISABLE_PIP_VERSION_CHECK=1
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off
export CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
