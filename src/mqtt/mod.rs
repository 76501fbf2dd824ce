//! The MQTT client, the embedded broker and publishing.
