// Runs a dashboard's variables and queries through @grafana/scenes, on which Grafana's dashboards are built.
// No panel is drawn.
import { type DataQueryRequest, type DataSourceApi, type PanelData } from "@grafana/data";
import { getRunRequest } from "@grafana/runtime";
import {
  CustomVariable,
  EmbeddedScene,
  QueryVariable,
  SceneCanvasText,
  SceneTimeRange,
  SceneVariableSet,
  TextBoxVariable,
  sceneGraph,
} from "@grafana/scenes";
import type { AnnotationQuery, DataQuery, VariableModel } from "@grafana/schema";
import { lastValueFrom } from "rxjs";

export interface Dashboard {
  templating: { list: VariableModel[] };
  annotations: { list?: AnnotationQuery[] };
  panels: { title: string; targets?: DataQuery[] }[];
}

/** Makes a scene with a dashboard's variables, of which some are set as a link would set them. */
export function sceneOf(models: VariableModel[], chosen: Record<string, string | string[]>) {
  const variables = models.map(({ type, name, query, datasource, includeAll, allValue, current }) => {
    const value = chosen[name] ?? current?.value ?? "";
    if (type === "textbox") {
      return new TextBoxVariable({ name, value: String(value) });
    }
    const state = { name, value, text: value, includeAll, allValue, isMulti: Array.isArray(value) };
    if (type === "custom") {
      return new CustomVariable({ ...state, query: query as string });
    }
    return new QueryVariable({ ...state, datasource, query: query as { refId: string } });
  });
  return new EmbeddedScene({
    $timeRange: new SceneTimeRange({ from: "2020-01-01T00:00:00Z", to: "2099-01-01T00:00:00Z" }),
    $variables: new SceneVariableSet({ variables }),
    body: new SceneCanvasText({ text: "" }),
  });
}

/** Counts the rows of each panel and annotation, by title. */
export async function rowsOf(dashboard: Dashboard, scene: EmbeddedScene, datasource: DataSourceApi) {
  for (const variable of sceneGraph.getVariables(scene).state.variables) {
    if (variable.validateAndUpdate) {
      await lastValueFrom(variable.validateAndUpdate());
    }
  }
  const annotations = (dashboard.annotations.list ?? []).map(({ name, target }) => ({
    title: name,
    targets: [target],
  }));
  const rows: Record<string, number> = {};
  for (const { title, targets } of [...dashboard.panels, ...annotations].filter(({ targets }) => targets)) {
    const request = { targets, range: sceneGraph.getTimeRange(scene).state.value, scopedVars: {} } as DataQueryRequest;
    const data: PanelData = await lastValueFrom(getRunRequest()(datasource, request));
    if (data.errors?.length) {
      throw new Error(`${title}: ${JSON.stringify(data.errors)}`);
    }
    rows[title] = data.series[0]?.length ?? 0;
  }
  return rows;
}
