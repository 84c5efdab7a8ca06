/* global document, location, GraphiQL, React, ReactDOM */

const defaultQuery = `# Press Ctrl-Enter to run. The book icon opens the schema.
# This flight is in the synthetic demo data of "npm start".
#
# To act as a user, put a token under Headers:
#   { "Authorization": "Bearer <token>" }

query FareHistory {
  flights(
    airportDeparture: BOS
    airportArrival: LAX
    departsAt: "2019-02-01T11:30:00Z"
  ) {
    recordedAt
    totalPrice
  }
}
`;

const fetcher = GraphiQL.createFetcher({ url: location.pathname, enableIncrementalDelivery: false });

ReactDOM.createRoot(document.getElementById('explorer')).render(
  React.createElement(GraphiQL, { fetcher, defaultQuery }),
);
