// What the browser and the backend exchange. grafana/internal/datasource has the same types in Go.

import type { DataSourceJsonData } from "@grafana/data";
import type { DataQuery } from "@grafana/schema";

/** One of the backend's kinds of query, with its parameters. Any value may be a dashboard variable. */
export interface Query extends DataQuery {
  kind?: string;
  parameters?: Record<string, string | string[]>;
}

/** The backend lists its kinds, so the editor cannot fall out of step with it. */
export interface Kind {
  name: string;
  title: string;
  about: string;
  parameters: Parameter[];
}

export interface Parameter {
  name: string;
  label: string;
  /** What holds when the parameter is left empty. */
  hint: string;
  /** Whether it takes several values. */
  many: boolean;
  choices?: string[];
}

export interface Settings extends DataSourceJsonData {
  address?: string;
  database?: string;
  user?: string;
  cluster?: string;
  tls?: boolean;
}

export interface Secrets {
  password?: string;
  /** The certificate authority that signed ClickHouse's certificate, in PEM. */
  authority?: string;
}
