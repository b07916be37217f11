// Stands in for the services that Grafana's application gives to its libraries. The libraries themselves are real,
// and the test's server passes requests on to the real backend.
import { type DataSourceApi, type DataSourceInstanceSettings, LoadingState, type PanelData } from "@grafana/data";
import * as runtime from "@grafana/runtime";
import { type SceneObject, sceneGraph } from "@grafana/scenes";
import { from, map } from "rxjs";

async function send({ url, method, data }: runtime.BackendSrvRequest) {
  const response = await fetch(url, { method, body: JSON.stringify(data) });
  return { status: response.status, data: (await response.json()) as unknown };
}

/** Installs the services for requests, data sources, variables and queries. scene gives the open dashboard. */
export function provideServices(
  settings: DataSourceInstanceSettings,
  datasource: DataSourceApi,
  scene: () => SceneObject,
) {
  runtime.setBackendSrv({
    fetch: (request: runtime.BackendSrvRequest) => from(send(request)),
  } as unknown as runtime.BackendSrv);
  runtime.setDataSourceSrv({
    get: () => Promise.resolve(datasource),
    getInstanceSettings: () => settings,
  } as unknown as runtime.DataSourceSrv);
  runtime.setTemplateSrv({
    replace: (text, scope, format) => sceneGraph.interpolate(scene(), text, scope, format as string),
    getVariables: () => sceneGraph.getVariables(scene()).state.variables.map(({ state }) => state),
  } as runtime.TemplateSrv);
  runtime.setRunRequest((source, request) =>
    from(source.query(request)).pipe(
      map(({ data, errors }): PanelData => ({
        state: errors?.length ? LoadingState.Error : LoadingState.Done,
        series: data as PanelData["series"],
        timeRange: request.range,
        errors,
      })),
    ),
  );
}
