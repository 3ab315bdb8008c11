//! Compiles the bridge to Cbc, against the headers that `cbc-src` has built.

fn main() {
    println!("cargo::rerun-if-changed=src/cbc/bridge.cpp");
    #[cfg(feature = "cbc")]
    {
        let mut build = cc::Build::new();
        build.cpp(true).std("c++11").warnings(false).flag_if_supported("-w").file("src/cbc/bridge.cpp");
        build.includes(std::env::split_paths(&std::env::var_os("DEP_CBC_INCLUDE").unwrap_or_default()));
        // The headers must see the flags that the library was compiled with.
        for flag in std::env::var("DEP_CBC_COINFLAGS").unwrap_or_default().split_terminator(';') {
            build.define(&format!("COIN_HAS_{flag}"), None);
        }
        for flag in ["NDEBUG", "HAVE_CMATH", "HAVE_CFLOAT", "HAVE_STDINT_H"] {
            build.define(flag, None);
        }
        build.compile("schedlab_cbc_bridge");
    }
}
