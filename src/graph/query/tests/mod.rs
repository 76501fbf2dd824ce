mod bad_input;
mod functions;
