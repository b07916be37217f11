// The data source's settings page: where ClickHouse is, and how to sign in to it.

import type { DataSourcePluginOptionsEditorProps } from "@grafana/data";
import { Field, FieldSet, Input, SecretInput, SecretTextArea, Switch } from "@grafana/ui";
import type { SyntheticEvent } from "react";

import type { Secrets, Settings } from "./types";

/** The width of every field, in Grafana's units of 8 pixels. */
const width = 48;

export function ConfigEditor({ options, onOptionsChange }: DataSourcePluginOptionsEditorProps<Settings, Secrets>) {
  const setSettings = (change: Partial<Settings>) => {
    onOptionsChange({ ...options, jsonData: { ...options.jsonData, ...change } });
  };
  const setSecret = (name: keyof Secrets, value: string) => {
    onOptionsChange({
      ...options,
      secureJsonData: { ...options.secureJsonData, [name]: value },
      secureJsonFields: { ...options.secureJsonFields, [name]: false },
    });
  };
  const textInput = (name: "address" | "database" | "user" | "cluster", placeholder: string) => (
    <Input
      id={`drawbar-${name}`}
      width={width}
      placeholder={placeholder}
      value={options.jsonData[name] ?? ""}
      onChange={(event) => {
        setSettings({ [name]: event.currentTarget.value });
      }}
    />
  );
  const secretProps = (name: keyof Secrets) => ({
    id: `drawbar-${name}`,
    isConfigured: options.secureJsonFields[name] ?? false,
    value: options.secureJsonData?.[name] ?? "",
    onChange: (event: SyntheticEvent<HTMLInputElement | HTMLTextAreaElement>) => {
      setSecret(name, event.currentTarget.value);
    },
    onReset: () => {
      setSecret(name, "");
    },
  });

  return (
    <>
      <FieldSet label="ClickHouse">
        <Field label="Address" description="The host and its native port: usually 9000, or 9440 with TLS." required>
          {textInput("address", "clickhouse:9000")}
        </Field>
        <Field label="Database">{textInput("database", "drawbar")}</Field>
        <Field label="Cluster" description="Only if drawbar runs with --clickhouse-cluster.">
          {textInput("cluster", "")}
        </Field>
      </FieldSet>
      <FieldSet label="Account">
        <Field label="User" description="It needs SELECT on the database, and nothing else." required>
          {textInput("user", "grafana")}
        </Field>
        <Field label="Password">
          <SecretInput width={width} {...secretProps("password")} />
        </Field>
      </FieldSet>
      <FieldSet label="Encryption">
        <Field label="Use TLS">
          <Switch
            id="drawbar-tls"
            value={options.jsonData.tls ?? false}
            onChange={(event) => {
              setSettings({ tls: event.currentTarget.checked });
            }}
          />
        </Field>
        {options.jsonData.tls && (
          <Field label="Certificate authority" description="In PEM. Leave it empty to trust the system's authorities.">
            <SecretTextArea cols={width} rows={6} {...secretProps("authority")} />
          </Field>
        )}
      </FieldSet>
    </>
  );
}
