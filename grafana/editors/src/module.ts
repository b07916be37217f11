// The plugin's entry point, which Grafana loads.

import { DataSourcePlugin } from "@grafana/data";

import { ConfigEditor } from "./ConfigEditor";
import { DataSource } from "./datasource";
import { QueryEditor } from "./QueryEditor";
import type { Query, Secrets, Settings } from "./types";

export const plugin = new DataSourcePlugin<DataSource, Query, Settings, Secrets>(DataSource)
  .setConfigEditor(ConfigEditor)
  .setQueryEditor(QueryEditor);
