# Takes the jobs from the last to the first.
jobs=$(grep -c '"p"')
echo "{\"order\": [$(seq -s, $((jobs - 1)) -1 0)]}"
