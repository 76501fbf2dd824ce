#!/usr/bin/env bash
# Two daemons mirror their buildings into a real `oxigraph serve`.
need_python oxigraph
PATH=$VENV/bin:$PATH BINARY_UNDER_TEST=$ROOMTWIN cargo test --locked --test e2e -- --ignored mirror::
